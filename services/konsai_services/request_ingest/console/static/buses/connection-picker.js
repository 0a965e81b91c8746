// The lists from which "Catch the 10:12" and "Meet the 15:40" are picked.

import { ApiError, get, path } from "../core/api.js";
import { field, fill, h } from "../core/dom.js";
import { t } from "../core/language.js";
import { connectionText, tripsOf } from "./trips.js";

/**
 * `onPick(fields)` sets the form's times. A pick holds for as long as the form keeps those times,
 * its stops and its date.
 */
export function connectionPicker(live, onPick) {
  const ways = ["out", "back"].map((name) => {
    const way = { name, choices: [], picked: null };
    // Before the form hears of the input, so that it sees the new times.
    way.list = h("select", { oninput: () => pick(way) });
    way.field = field(t(`bus.connection.${name}`), way.list);
    return way;
  });
  const element = h(
    "div.connections",
    { hidden: true },
    ways.map((way) => way.field),
  );
  let asked = "";

  function fieldsFor({ name }, { at, limit }) {
    const clock = live.area.time.clock(limit);
    return name === "out" ? { mode: at, time: clock } : { until: clock };
  }

  const holds = (way, fields) =>
    way.picked &&
    Object.entries(fieldsFor(way, way.picked)).every(([name, value]) => fields[name] === value);

  function pick(way) {
    way.picked = way.choices[way.list.selectedIndex - 1] ?? null;
    if (way.picked) onPick(fieldsFor(way, way.picked));
  }

  function offer(lists) {
    const { area } = live;
    for (const [i, way] of ways.entries()) {
      Object.assign(way, { choices: lists[i] ?? [], picked: null });
      const option = (choice) =>
        h("option", null, connectionText(area, choice, area.time.clock(choice.time)));
      fill(way.list, h("option", null, t("bus.connection.none")), way.choices.map(option));
      way.field.hidden = !way.choices.length;
    }
    element.hidden = ways.every((way) => way.field.hidden);
  }

  async function load(from, to, date) {
    const question = asked;
    const at = async (query) => (await get(`${live.route}/connections${query}`)).connections;
    try {
      // The form times a return by its pickup, so that can only meet a trip.
      const lists = await Promise.all([
        at(path`?date=${date}&from=${from}&to=${to}`),
        at(path`?date=${date}&from=${to}`),
      ]);
      if (question === asked) offer(lists);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      if (question === asked) asked = "";
    }
  }

  function follow(fields, date) {
    const { kind, from, to } = fields;
    const wanted = kind === "passenger" && from && to && from !== to && tripsOf(live.area).length;
    const question = wanted ? JSON.stringify([from, to, date, live.area.outline.version]) : "";
    if (question !== asked) {
      asked = question;
      offer([]);
      if (wanted) load(from, to, date);
    }
    for (const way of ways.filter((each) => !holds(each, fields))) {
      way.picked = null;
      way.list.selectedIndex = 0;
    }
  }

  /** The legs that `fields` describe, with what has been picked for them. */
  const connected = (legs, fields) =>
    legs.map((leg, i) => {
      if (!ways[i] || !holds(ways[i], fields)) return leg;
      const { trip, at } = ways[i].picked;
      return { ...leg, connects: { trip, at } };
    });

  return { element, follow, connected };
}
