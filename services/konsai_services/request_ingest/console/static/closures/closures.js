import { h } from "../core/dom.js";

export function closuresView(live, me) {
  return { element: h("div.settings"), update() {} };
}
