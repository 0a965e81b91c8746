import { h } from "../core/dom.js";

export function dailyLogsView(live, me) {
  return { element: h("div.settings"), update() {} };
}
