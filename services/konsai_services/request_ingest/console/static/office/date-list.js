// Lists of dates, such as closed days. Dates that follow each other are shown as one run.

import { button, field, fill, h } from "../core/dom.js";
import { longDate, shortDate } from "../core/format.js";
import { t } from "../core/language.js";
import { DAY, addDays, validDate } from "../core/times.js";
import { FieldFault } from "./draft.js";

const LONGEST_RUN = 366;

function runsOf(dates) {
  const runs = [];
  for (const date of [...new Set(dates)].sort()) {
    if (runs.at(-1)?.at(-1) === addDays(date, -1)) runs.at(-1).push(date);
    else runs.push([date]);
  }
  return runs;
}

const runText = (run, format) => [...new Set([run[0], run.at(-1)])].map(format).join(" – ");

export const runsText = (dates) =>
  runsOf(dates)
    .map((run) => runText(run, shortDate))
    .join(" · ");

/** Dates, each run with a button that calls change(the others). */
function dateChips(dates, change) {
  const chip = (run) => {
    const name = runText(run, longDate);
    const remove = button("×", () => change(dates.filter((date) => !run.includes(date))), {
      class: "quiet",
      "aria-label": t("remove.it", { name }),
      "data-key": `date:${run[0]}`,
    });
    return h("li", null, name, remove);
  };
  return h("ul.dates", null, runsOf(dates).map(chip));
}

/**
 * A part of a form, { element, read() }, that edits dates a day or a run at a time. Those before
 * `today` are kept, and not shown. A date that was typed counts even if it was not added.
 */
export function datesPart(label, initial, today = "") {
  const past = initial.filter((date) => date < today);
  const [chips, fault] = [h("div"), h("p.fault", { role: "alert" })];
  const [first, last] = [dateBox(add), dateBox(add)];
  let dates;

  function show(next) {
    dates = next;
    fill(chips, dateChips(dates, show));
    chips.hidden = !dates.length;
  }

  function typed() {
    if (!first.value && !last.value) return [];
    if (!validDate(first.value)) throw new FieldFault(first, "dates.noFirst");
    const days = (Date.parse(last.value || first.value) - Date.parse(first.value)) / DAY + 1;
    if (!(days >= 1 && days <= LONGEST_RUN)) throw new FieldFault(last, "dates.badRun");
    return Array.from({ length: days }, (_, i) => addDays(first.value, i));
  }

  function add() {
    try {
      if (!first.value) first.focus();
      show([...dates, ...typed()]);
      first.value = last.value = fault.textContent = "";
    } catch (error) {
      if (!(error instanceof FieldFault)) throw error;
      fault.textContent = error.message;
    }
  }

  show(initial.filter((date) => date >= today));
  const boxes = [field(label, first), field(t("dates.last"), last), button(t("add"), add)];
  return {
    element: [h("div.date-run", null, boxes), fault, chips],
    read: () => runsOf([...past, ...dates, ...typed()]).flat(),
  };
}

function dateBox(onEnter) {
  const onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    onEnter();
  };
  return h("input", { type: "date", max: "8999-12-31", onkeydown });
}
