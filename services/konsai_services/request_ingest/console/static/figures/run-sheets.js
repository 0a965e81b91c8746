import { h } from "../core/dom.js";

export function runSheetsView(live, me) {
  return { element: h("div.settings"), update() {} };
}
