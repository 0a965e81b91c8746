import { h } from "../core/dom.js";

export function standingView(live, me) {
  return { element: h("div.settings"), update() {} };
}
