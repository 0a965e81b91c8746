// What the printed views share: the choice of a van, and a table that runs over several pages.

import { button, fill, h, select, table } from "../core/dom.js";
import { t } from "../core/language.js";

export const printButton = () =>
  button(t("paper.print"), () => print(), { class: "primary", "data-key": "print" });

/** The bar above a sheet for each van. `shows(id)` says whether a van is chosen. */
export function vanChoice(live, redraw) {
  let chosen = "";
  const element = h("div.paper-tools");
  const choose = (id) => {
    chosen = id ?? "";
    redraw();
  };
  return {
    element,
    choose,
    shows: (id) => chosen === "" || chosen === id,
    update(ids) {
      if (!ids.includes(chosen) && live.day) chosen = "";
      const options = [["", t("paper.allVans")], ...ids.map((id) => [id, live.area.vanName(id)])];
      // A list that is redrawn while it is open would close.
      if (element.dataset.shown === JSON.stringify([options, chosen])) return;
      element.dataset.shown = JSON.stringify([options, chosen]);
      const onchange = ({ target }) => choose(target.value);
      const vans = select(options, chosen, { "aria-label": t("van"), "data-key": "van", onchange });
      fill(element, ids.length > 0 && [vans, printButton()]);
    },
  };
}

/** As `table`, under a heading that is printed again on every page. */
export function pagedTable(label, heading, columns, rows, rowAttributes) {
  const box = table(label, columns, rows, rowAttributes);
  const cell = h("td", { colspan: columns.length }, h("div.sheet-head", null, heading));
  box.querySelector("thead").prepend(h("tr", null, cell));
  return box;
}

/** Pairs of a label and a value, in a line. A value that is missing leaves room to write one. */
export const particulars = (pairs) =>
  h(
    "dl.particulars",
    null,
    pairs
      .filter(Boolean)
      .map(([label, value]) => h("div", null, h("dt", null, label), h("dd", null, value))),
  );
