import { h } from "../core/dom.js";

export function ringView(live, me) {
  return { element: h("div.settings"), update() {} };
}

/** Called once for the page. `show(n)` puts the number of people to ring in the navigation. */
export function watchRingCount(live, show) {}
