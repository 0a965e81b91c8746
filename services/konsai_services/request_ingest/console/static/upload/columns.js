// How each column of an uploaded sheet was taken, with a way to correct it.

import { card, h, select } from "../core/dom.js";
import { hasText, t } from "../core/language.js";
import { remarks } from "./remarks.js";

/** `correct(label, name)` is told of each choice. Without it nothing can be chosen. */
export function columnsCard(report, correct) {
  const titleOf = (name) => (hasText(`upload.column.${name}`) ? t(`upload.column.${name}`) : name);
  const choices = [
    ["", t("upload.leaveOut")],
    ...report.choices.map((name) => [name, titleOf(name)]),
  ];
  const chooser = ({ label, name }) =>
    select(choices, name ?? "", {
      "aria-label": t("upload.takeAs", { column: label }),
      "data-key": `column:${label}`,
      disabled: !correct,
      onchange: ({ target }) => correct(label, target.value || null),
    });
  const cells = report.columns.map((column) =>
    h(
      "li",
      { class: !column.name && column.example && "left-out" },
      h("b", null, column.label),
      h("small.example", null, column.example || "\u00a0"),
      chooser(column),
      column.name && h("small", null, column.meaning),
    ),
  );
  return card(
    t("upload.columns"),
    h("span.hint", null, report.layout.join(" · ")),
    h(
      "div.stack",
      null,
      remarks(report.faults, "fault"),
      h("ul.upload-columns", null, cells),
      remarks(report.warnings, "warning"),
    ),
  );
}
