import { h } from "../core/dom.js";

export function stopsView(live, me) {
  return { element: h("div.settings"), update() {} };
}
