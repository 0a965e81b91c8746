import { h } from "../core/dom.js";

export function figuresView(live, me) {
  return { element: h("div.settings"), update() {} };
}
