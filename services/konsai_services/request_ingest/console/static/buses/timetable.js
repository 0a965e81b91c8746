// The buses and trains: those that were imported, and any that the office types in.

import { confirmed } from "../core/dialog.js";
import { button, card, field, fill, h, stacking, table } from "../core/dom.js";
import { folded, longDate } from "../core/format.js";
import { t } from "../core/language.js";
import { WEEK } from "../core/times.js";
import { changeArea, outcomeLine, versionSeen } from "../office/area-change.js";
import { savingForm } from "../office/saving-form.js";
import { editTrip } from "./trip-editor.js";
import { callMinutes, tripsOf } from "./trips.js";

const MOST_LISTED = 200;
const USUAL_TRANSFER_S = 300;

export function timetableView(live) {
  const [list, outcome] = [h("div"), outcomeLine()];
  const search = h("input", { type: "search", autocomplete: "off", oninput: draw });
  const transfer = h("input", { type: "number", min: 0, max: 1440, step: "any", required: true });
  let [drawn, transferShown] = [];

  /** `change(trips)` gives the fields to replace, in the timetable of the outline `seen`. */
  async function save(seen, change) {
    const timetable = { ...seen.timetable, ...change(seen.timetable?.trips ?? []) };
    const version = versionSeen(live, seen, (outline) => outline.timetable);
    const result = await changeArea(live, { timetable }, version);
    if (result.saved) outcome.tell(result);
    return result;
  }

  function edit(trip, { copy = false } = {}) {
    const seen = live.area.outline;
    const isNew = copy || !trip;
    editTrip(live, trip, isNew, (edited) =>
      save(seen, (trips) => ({
        trips: isNew ? [...trips, edited] : trips.map((one) => (one.id === trip.id ? edited : one)),
      })),
    );
  }

  async function remove(trip) {
    const seen = live.area.outline;
    const title = t("remove.it", { name: nameOf(trip) });
    if (await confirmed(title, h("p", null, t("bus.removeNote")), t("remove")))
      outcome.tell(await save(seen, (all) => ({ trips: all.filter(({ id }) => id !== trip.id) })));
  }

  const nameOf = ({ line, calls }) => `${line} ${calls[0].time.slice(0, 5)}`;
  const callText = ({ stop, time }) => `${time.slice(0, 5)} ${live.area.stops.name(stop)}`;

  function callsCell({ id, calls }) {
    const ends = `${callText(calls[0])} → ${callText(calls.at(-1))}`;
    if (calls.length === 2) return ends;
    const rule = ({ board, alight }) =>
      [!board && t("bus.noBoarding"), !alight && t("bus.noAlighting")].filter(Boolean).join(", ");
    const all = h("ol.trip-calls");
    const ontoggle = () =>
      fill(
        all,
        calls.map((call) => h("li", null, callText(call), " ", h("span.hint", null, rule(call)))),
      );
    return h("details", { ontoggle }, h("summary", { "data-key": `calls:${id}` }, ends), all);
  }

  function daysCell({ days, since, until, dates, except }) {
    const weekly = WEEK.filter((day) => days.includes(day)).map((day) => t(`day.${day}`));
    const notes = [
      since && t("bus.since", { date: longDate(since) }),
      until && t("bus.until", { date: longDate(until) }),
      dates.length && t("bus.datesCount", { n: dates.length }),
      except.length && t("bus.exceptCount", { n: except.length }),
    ];
    return [
      weekly.length === WEEK.length ? t("bus.daily") : weekly.join(" "),
      h("small", null, notes.filter(Boolean).join(" · ")),
    ];
  }

  function tools(trip) {
    const tool = (name, action) =>
      button(t(name), action, {
        "aria-label": `${t(name)}: ${nameOf(trip)}`,
        "data-key": `${name}:${trip.id}`,
      });
    return h(
      "div.actions",
      null,
      tool("bus.edit", () => edit(trip)),
      tool("bus.copy", () => edit(trip, { copy: true })),
      tool("remove", () => remove(trip)),
    );
  }

  const columns = [
    { title: t("bus.line"), cell: (trip) => [trip.line, h("small", null, trip.headsign)] },
    { title: t("bus.calls"), cell: callsCell },
    { title: t("bus.days"), cell: daysCell },
    { title: t("bus.tools"), cell: tools },
  ];

  function draw() {
    const { area } = live;
    const query = folded(search.value);
    const stops = new Set(query ? area.stops.search(search.value) : []);
    const leaves = (trip) => callMinutes(trip.calls[0].time);
    const found = tripsOf(area)
      .filter(
        ({ line, calls }) => folded(line).includes(query) || calls.some((c) => stops.has(c.stop)),
      )
      .sort((a, b) => a.line.localeCompare(b.line) || leaves(a) - leaves(b));
    fill(
      list,
      found.length
        ? stacking(table(t("view.timetable"), columns, found.slice(0, MOST_LISTED)))
        : h("p.empty", null, t(query ? "bus.noMatch" : "bus.empty")),
      found.length > MOST_LISTED &&
        h("p.hint", null, t("bus.more", { shown: MOST_LISTED, n: found.length })),
    );
  }

  function update() {
    const { version, timetable } = live.area.outline;
    if (version === drawn) return;
    drawn = version;
    const minutes = (timetable?.transfer_s ?? USUAL_TRANSFER_S) / 60;
    if (minutes !== transferShown) transfer.value = transferShown = minutes;
    draw();
  }

  const changing = savingForm(
    () => save(live.area.outline, () => ({ transfer_s: Math.round(transfer.value * 60) })),
    field(t("bus.transfer"), transfer),
    h("button", null, t("save")),
  );
  const element = h(
    "div.settings.timetable-view",
    null,
    card(
      t("view.timetable"),
      button(t("bus.add"), () => edit(null), { class: "primary" }),
      h("div.timetable-tools", null, field(t("bus.search"), search), changing.element),
      outcome.element,
      list,
    ),
  );
  return { element, update };
}
