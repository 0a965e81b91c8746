import { h } from "../core/dom.js";

export function rulesView(live, me) {
  return { element: h("div.settings"), update() {} };
}
