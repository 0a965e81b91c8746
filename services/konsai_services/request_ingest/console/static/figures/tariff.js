import { h } from "../core/dom.js";

export function tariffView(live, me) {
  return { element: h("div.settings"), update() {} };
}
