// The cards of the rules' form. Each is { element, read() }, and read gives fields of the area.

import { field, fill, h, select } from "../core/dom.js";
import { t } from "../core/language.js";
import { formatClock, parseClock } from "../core/times.js";
import { FieldFault } from "../office/draft.js";

const MOST_DAYS = 1830;
const SPREADS = { 0: "none", 0.1: "little", 0.2: "usual", 0.3: "much" };
const EXAMPLE_RIDE_MIN = 20;

/** A number, where an empty box is null if it is `optional`. `name` is that of its label's text. */
function numberPart(name, value, { min = 0, max, whole = false, optional = false }) {
  const input = h("input", {
    type: "number",
    min,
    max,
    step: whole ? 1 : "any",
    required: !optional,
    value: value === null || value === undefined ? "" : Number(value.toFixed(2)),
  });
  return {
    element: field(t(name), input, t(`${name}Hint`)),
    read: () => (input.value === "" ? null : Number(input.value)),
  };
}

function minutesPart(name, seconds, options) {
  const part = numberPart(name, seconds && seconds / 60, { max: MOST_DAYS * 1440, ...options });
  return { ...part, read: () => part.read() && Math.round(part.read() * 60) };
}

const choice = (name, values, value) =>
  select(
    values.map((one) => [one, t(`${name}.${one}`)]),
    value,
  );

export function bookingPart({ booking }) {
  const notice = minutesPart("rules.notice", booking.notice_s, { optional: true });
  const opens = numberPart("rules.opens", booking.opens_days, {
    max: MOST_DAYS,
    whole: true,
    optional: true,
  });
  const before = booking.cutoff?.days_before;
  const dayName = (n) => t(`rules.cutoff.${Math.min(n, 2)}`, { n });
  const usual = [...new Set([0, 1, 2, 3, 7, before ?? 0])].sort((a, b) => a - b);
  const day = select(
    [["", t("rules.cutoff.none")], ...usual.map((n) => [n, dayName(n)])],
    before ?? "",
    { onchange: () => (time.disabled = !day.value) },
  );
  const time = h("input", {
    value: booking.cutoff?.time ?? "17:00",
    inputmode: "numeric",
    autocomplete: "off",
    disabled: !day.value,
  });
  const cutoff = () => {
    const minutes = parseClock(time.value);
    if (minutes === null || minutes > 24 * 60) throw new FieldFault(time, "fault.time");
    return { days_before: Number(day.value), time: formatClock(minutes) };
  };
  return {
    element: [
      h("p.hint", null, t("rules.bookingNote")),
      h("div.pair", null, notice.element, opens.element),
      h("div.pair", null, field(t("rules.cutoffDay"), day), field(t("rules.cutoffTime"), time)),
    ],
    read: () => ({
      booking: {
        notice_s: notice.read() ?? 0,
        cutoff: day.value ? cutoff() : null,
        opens_days: opens.read(),
      },
    }),
  };
}

export function promisePart({ promise_s, max_ride }) {
  const promise = minutesPart("rules.width", promise_s, { optional: true });
  const factor = numberPart("rules.rideFactor", max_ride.factor, { max: 1000 });
  const extra = minutesPart("rules.rideExtra", max_ride.extra_s);
  const example = h("p.hint");
  const showExample = () => {
    const limit = Math.floor(EXAMPLE_RIDE_MIN * factor.read() + extra.read() / 60);
    fill(example, t("rules.rideExample", { direct: EXAMPLE_RIDE_MIN, limit }));
  };
  showExample();
  return {
    element: [
      promise.element,
      h("div.pair", { oninput: showExample }, factor.element, extra.element),
      example,
    ],
    read: () => ({
      promise_s: promise.read(),
      max_ride: { factor: factor.read(), extra_s: extra.read() },
    }),
  };
}

export function roadsPart({ travel_factor, travel_spread }) {
  const factor = numberPart("rules.factor", travel_factor * 100, { min: 10, max: 1000 });
  const label = (value) =>
    t(`rules.spread.${SPREADS[value] ?? "other"}`, { percent: Math.round(value * 100) });
  const values = [...new Set([...Object.keys(SPREADS).map(Number), travel_spread])].sort();
  const spread = select(
    values.map((value) => [value, label(value)]),
    travel_spread,
  );
  return {
    element: [factor.element, field(t("rules.spread"), spread, t("rules.spreadHint"))],
    read: () => ({ travel_factor: factor.read() / 100, travel_spread: Number(spread.value) }),
  };
}

export function planningPart(outline) {
  const policy = choice("rules.policy", ["so", "fcfs"], outline.policy);
  const idle = choice("rules.idle", ["return", "stay"], outline.idle);
  return {
    element: [
      field(t("rules.policy"), policy, t("rules.policyHint")),
      field(t("rules.idle"), idle, t("rules.idleHint")),
    ],
    read: () => ({ policy: policy.value, idle: idle.value }),
  };
}
