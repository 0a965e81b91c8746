// The part of the form that turns a booking into a standing one.

import { field, h, select } from "../core/dom.js";
import { t } from "../core/language.js";
import { validDate, WEEK, weekday } from "../core/times.js";
import { FieldFault } from "../office/draft.js";

const EVERY_WEEKS = [1, 2, 3, 4];

export function repeatFields() {
  const on = h("input", { type: "checkbox" });
  const days = new Map(WEEK.map((day) => [day, h("input", { type: "checkbox" })]));
  const every = select(EVERY_WEEKS.map((n) => [n, t("repeat.weeks", { n })]));
  const until = h("input", { type: "date" });
  const details = h(
    "div.repeat",
    null,
    h(
      "div.week",
      { role: "group", "aria-label": t("repeat.days") },
      [...days].map(([day, box]) => h("label", null, box, t(`day.${day}`))),
    ),
    h("div.two", null, field(t("repeat.every"), every), field(t("repeat.until"), until)),
  );
  const ticked = () => WEEK.filter((day) => days.get(day).checked && !days.get(day).disabled);

  return {
    element: h("div", null, h("label.check-label", null, on, t("repeat")), details),
    until,
    isOn: () => on.checked,
    typed: () => ({ on: on.checked, days: ticked(), every: every.value, until: until.value }),
    set(typed = { on: false, days: [], every: 1, until: "" }) {
      [on.checked, every.value, until.value] = [typed.on, typed.every, typed.until];
      for (const [day, box] of days) box.checked = typed.days.includes(day);
    },
    /** The first date is one of the pattern's, so its weekday cannot be unticked. */
    update(date) {
      details.hidden = !on.checked;
      for (const [day, box] of days) {
        const first = day === weekday(date);
        if (first || box.disabled) box.checked = first;
        box.disabled = first;
      }
    },
    /** The pattern as the service takes it, or null. */
    read(date) {
      if (!on.checked) return null;
      if (until.validity.badInput || (until.value && !(validDate(until.value) >= date)))
        throw new FieldFault("repeatUntil", "fault.repeatUntil");
      return {
        days: WEEK.filter((day) => days.get(day).checked),
        every_weeks: Number(every.value),
        until: until.value || undefined,
      };
    },
  };
}
