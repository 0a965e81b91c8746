// Boxes for the stops and time of each leg of a request. Whatever else a leg says is kept.

import { field, h } from "../core/dom.js";
import { t } from "../core/language.js";
import { DAY, MINUTE } from "../core/times.js";
import { legName } from "../day/marks.js";
import { FieldFault, momentOf } from "../office/draft.js";
import { stopPicker } from "../office/stop-picker.js";
import { clockOf, leadingTime, wallOf } from "./trip-text.js";

/** `value(days)` gives the legs as typed, so many days later, in local time. */
export function legFields(live, legs) {
  const rows = legs.map((leg, i) => legRow(live, leg, legs.length > 1 && legName(i, legs.length)));
  return {
    element: rows.map((row) => row.element),
    value: (days = 0) => rows.map((row) => row.value(days)),
  };
}

function legRow(live, leg, name) {
  const { area } = live;
  const [from, to] = [leg.from, leg.to].map((stop) => stopPicker(() => live.area.stops, stop));
  const [what, stated] = leadingTime(leg) ?? [];
  const was = stated && wallOf(area, stated);
  const time = stated && h("input", { value: clockOf(was), required: true, autocomplete: "off" });

  function later() {
    if (!time) return 0;
    const date = new Date(was - area.time.dayStarts).toISOString().slice(0, 10);
    let typed;
    try {
      typed = area.time.wall(momentOf({ time: time.value.trim() || "?" }, "time", area, date, 0));
    } catch (fault) {
      throw Object.assign(fault, { field: time });
    }
    return typed - (was - (was % MINUTE));
  }

  function value(days) {
    for (const picker of [from, to])
      if (picker.stop() === null) throw new FieldFault(picker.input, "fault.stop");
    if (from.stop() === to.stop()) throw new FieldFault(to.input, "fault.sameStop");
    const by = later() + days * DAY;
    const end = ([key, at]) => [key, new Date(wallOf(area, at) + by).toISOString().slice(0, 19)];
    const moved = (window) => window && Object.fromEntries(Object.entries(window).map(end));
    const windows = { pickup: moved(leg.pickup), dropoff: moved(leg.dropoff) };
    return { ...leg, from: from.stop(), to: to.stop(), ...windows };
  }

  const boxes = h(
    "div.leg-boxes",
    null,
    field(t("trip.from"), from.element),
    field(t("trip.to"), to.element),
    time && field(t(`trip.${what}Label`), time),
  );
  return { element: name ? h("fieldset", null, h("legend", null, name), boxes) : boxes, value };
}
