import { h } from "../core/dom.js";

export function ridersView(live, me) {
  return { element: h("div.settings"), update() {} };
}
