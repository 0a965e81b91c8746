// The faults and warnings of an uploaded sheet.

import { h } from "../core/dom.js";
import { t } from "../core/language.js";

export const lineText = ({ sheet, line }) => (sheet ? `${sheet} ${line}` : String(line));

/** `kind` is fault or warning. */
export function remarks(found, kind) {
  const text = (remark) =>
    [remark.line && t("upload.lineIs", { line: lineText(remark) }), remark.column, remark.message]
      .filter(Boolean)
      .join(": ");
  const items = found.map((remark) => h("li", null, text(remark)));
  return found.length > 0 && h("ul.upload-remarks", { class: kind }, items);
}
