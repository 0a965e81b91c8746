import { h } from "../core/dom.js";

export function searchView(live, me) {
  return { element: h("div.settings"), update() {} };
}
