// The dialogs that change a standing booking: its pattern, a pause, and one date.

import { call, explain, path } from "../core/api.js";
import { button, field, fill, h, select } from "../core/dom.js";
import { longDate } from "../core/format.js";
import { t } from "../core/language.js";
import { daysBetween, WEEK } from "../core/times.js";
import { reasonText } from "../day/details.js";
import { FieldFault } from "../office/draft.js";
import { formDialog } from "./form-dialog.js";
import { legFields } from "./leg-fields.js";
import { timesText } from "./trip-text.js";

export const routeOf = (live, id) => `${live.route}/${path`standing/${id}`}`;

/** The pattern brings its version, so an edit of one that is out of date is refused. */
export const savePattern = (live, standing, changes) =>
  call("PUT", routeOf(live, standing.id), { ...standing, ...changes });

const dateBox = (value, attributes) =>
  h("input", { type: "date", max: "8999-12-31", value: value ?? "", ...attributes });

export function editPattern(live, standing) {
  const { request } = standing;
  const legs = legFields(live, request.legs);
  const days = WEEK.map((day) =>
    h("input", { type: "checkbox", value: day, checked: standing.days.includes(day) }),
  );
  const intervals = [...new Set([1, 2, 3, 4, standing.every_weeks])];
  const weeks = select(
    intervals.map((n) => [n, t("standing.everyWeeks", { n })]),
    standing.every_weeks,
  );
  const until = dateBox(standing.until);
  const texts = ["contact", "note"].map((name) => [
    name,
    h("input", { value: request[name] ?? "", autocomplete: "off" }),
  ]);
  function save() {
    const chosen = days.filter((box) => box.checked).map((box) => box.value);
    if (!chosen.length) throw new FieldFault(days[0], "standing.noDays");
    const typed = Object.fromEntries(texts.map(([name, box]) => [name, box.value.trim() || null]));
    return savePattern(live, standing, {
      request: { ...request, ...typed, legs: legs.value() },
      days: chosen,
      every_weeks: Number(weeks.value),
      until: until.value || null,
    });
  }
  const week = days.map((box) => h("label", null, box, t(`day.${box.value}`)));
  const parts = [
    h("div.week", { role: "group", "aria-label": t("standing.days") }, week),
    legs.element,
    h(
      "div.pairs",
      null,
      field(t("standing.every"), weeks),
      field(t("standing.until"), until),
      texts.map(([name, box]) => field(t(name), box)),
    ),
    h("p.hint", null, t("standing.editNote")),
  ];
  return formDialog(t("standing.edit"), parts, save);
}

export function addPause(live, standing) {
  const [first, last] = [dateBox(live.today(), { required: true }), dateBox()];
  function save() {
    if (last.value && last.value < first.value) throw new FieldFault(last, "standing.pauseOrder");
    const pause = { from: first.value, to: last.value || null };
    return savePattern(live, standing, { pauses: [...standing.pauses, pause] });
  }
  const boxes = [
    field(t("standing.pauseFrom"), first),
    field(t("standing.pauseTo"), last, t("standing.pauseOpen")),
  ];
  const parts = [h("div.pairs", null, boxes), h("p.hint", null, t("standing.pauseNote"))];
  return formDialog(t("standing.pause"), parts, save, { action: t("standing.pauseDo") });
}

/** `from` is the date that `legs` are on. Times that would be accepted are offered on a refusal. */
export function moveDate(live, id, date, { legs, from, alternatives = [] }) {
  const day = dateBox(from, { required: true });
  const boxes = legFields(live, legs);
  const offers = h("div.chips.offers");
  let taken = null;

  function offer(found) {
    const take = ({ legs: offered }) =>
      button(timesText(live.area, offered), () => {
        taken = offered;
        day.form.requestSubmit();
      });
    offers.hidden = !found.length;
    fill(offers, h("span.hint", null, t("standing.offers")), found.map(take));
  }

  function save() {
    const wanted = taken ?? boxes.value(daysBetween(from, day.value));
    taken = null;
    return call("PUT", `${routeOf(live, id)}/dates/${date}`, { legs: wanted });
  }

  function explained(error) {
    if (error.status !== 409 || !error.problem.reason) return explain(error);
    offer(error.problem.alternatives ?? []);
    return `${reasonText(error.problem, legs.length)} ${t("standing.notMoved")}`;
  }

  offer(alternatives);
  const parts = [h("div.pairs", null, field(t("date"), day)), boxes.element, offers];
  const title = t("standing.moveIt", { date: longDate(date) });
  return formDialog(title, parts, save, { action: t("standing.move"), explained });
}
