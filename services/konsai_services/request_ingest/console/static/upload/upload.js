import { h } from "../core/dom.js";

export function uploadView(live, me) {
  return { element: h("div.settings"), update() {} };
}
