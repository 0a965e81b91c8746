// Turns what the clerk typed into a request's legs, and offered legs back into typed times.

import { t } from "../core/language.js";
import { eitherHalf, MINUTE, parseClock } from "../core/times.js";

/** A field of a form that cannot be used as it is. */
export class FieldFault extends Error {
  constructor(field, text) {
    super(t(text));
    this.field = field;
  }
}

const HALF_DAY_MINUTES = 12 * 60;

export const iso = (moment) => new Date(moment).toISOString().replace(".000", "");

/**
 * `fields` has kind, from, to, mode, time, until, leeway and stay. For a passenger `until` is the
 * return pickup, and for a parcel the delivery deadline. With `anyTime`, a missing time is no fault.
 */
export function legsOf(fields, area, date, { anyTime = false } = {}) {
  const { kind, from, to, mode } = fields;
  if (from === null) throw new FieldFault("from", "fault.stop");
  if (to === null) throw new FieldFault("to", "fault.stop");
  if (from === to) throw new FieldFault("to", "fault.sameStop");
  const { time, until } = momentsTyped(fields, area, date);
  const opens = area.hours(date)?.[0] ?? area.time.moment(date, area.time.dayStarts / MINUTE);
  if (time !== null && until !== null && until <= time)
    throw new FieldFault("until", "fault.order");
  if (kind === "parcel") {
    const earliest = iso(time ?? Math.min(opens, until ?? opens));
    return [
      {
        from,
        to,
        pickup: { earliest },
        ...(until !== null && { dropoff: { latest: iso(until) } }),
      },
    ];
  }
  if (time === null && !anyTime) throw new FieldFault("time", "fault.noTime");
  const leeway = fields.leeway * MINUTE;
  const window = (start) => ({ earliest: iso(start), latest: iso(start + leeway) });
  const start = time ?? opens;
  const outward =
    mode === "pickup" ? { pickup: window(start) } : { dropoff: window(start - leeway) };
  const legs = [{ from, to, ...outward }];
  if (time !== null && until !== null)
    legs.push({ from: to, to: from, pickup: window(until), min_stay_s: fields.stay * 60 });
  return legs;
}

/** The moments of `time` and `until`, each null if it is empty. */
export function momentsTyped(fields, area, date) {
  const time = momentOf(fields, "time", area, date, null);
  return { time, until: momentOf(fields, "until", area, date, time) };
}

/** "2時" is whichever of 02:00 and 14:00 comes `after`, and is nearer to the vans' hours. */
export function momentOf(fields, name, area, date, after) {
  if (!fields[name].trim()) return null;
  const minutes = parseClock(fields[name]);
  if (minutes === null) throw new FieldFault(name, "fault.time");
  const readings = (eitherHalf(fields[name]) ? [minutes, minutes + HALF_DAY_MINUTES] : [minutes])
    .map((reading) => area.time.moment(date, reading))
    .filter((moment) => area.time.serviceDate(moment) === date);
  if (!readings.length) throw new FieldFault(name, "fault.time");
  const shifts = area.vehicles.map((van) => area.shift(van, date));
  const outside = (moment) =>
    Math.min(...shifts.map(([start, end]) => Math.max(start - moment, moment - end, 0)));
  return readings.sort((a, b) => outside(a) - outside(b) || (a <= after) - (b <= after))[0];
}

/** The moments that stand for these legs in the form's `time` and `until`. */
export function momentsOf([first, back]) {
  const { pickup, dropoff } = first;
  const time = pickup?.earliest ?? dropoff?.latest ?? pickup?.latest ?? dropoff?.earliest;
  const until = back ? back.pickup?.earliest : pickup?.earliest && dropoff?.latest;
  return { time: Date.parse(time), until: until ? Date.parse(until) : null };
}

/** The width in minutes of the first window that has both ends, or null. */
export function leewayOf(legs) {
  const window = legs
    .flatMap((leg) => [leg.pickup, leg.dropoff])
    .find((one) => one?.earliest && one.latest);
  return window
    ? Math.round((Date.parse(window.latest) - Date.parse(window.earliest)) / MINUTE)
    : null;
}

export const isReturn = (out, back) => back?.from === out.to && back.to === out.from;

/** What the form's fields hold for these legs: the reverse of `legsOf`. */
export function fieldsOf(kind, legs, area) {
  const [first, back] = legs;
  const round = kind === "passenger" && legs.length === 2 && isReturn(first, back);
  const { time, until } = momentsOf(round ? legs : [first]);
  const byDeadline = !first.pickup?.earliest && Boolean(first.dropoff?.latest);
  const clock = (moment) => (moment === null ? "" : area.time.clock(moment));
  const ends = { from: first.from, to: first.to };
  if (kind === "parcel")
    return {
      ...ends,
      time: byDeadline ? "" : clock(time),
      until: clock(byDeadline ? time : until),
    };
  return {
    ...ends,
    mode: byDeadline ? "dropoff" : "pickup",
    time: clock(time),
    until: round ? clock(until) : "",
    ...(leewayOf(legs) !== null && { leeway: leewayOf(legs) }),
    ...(round && { stay: Math.round((back.min_stay_s ?? 0) / 60) }),
  };
}

/** The legs with each of their times put through `change`. */
export function withTimes(legs, change) {
  const window = (times) =>
    Object.fromEntries(
      Object.entries(times).flatMap(([end, time]) => (time ? [[end, iso(change(time))]] : [])),
    );
  return legs.map((leg) => ({
    ...leg,
    ...(leg.pickup && { pickup: window(leg.pickup) }),
    ...(leg.dropoff && { dropoff: window(leg.dropoff) }),
  }));
}

export function offerLabel(legs, area) {
  const { time, until } = momentsOf(legs);
  return [time, until]
    .filter(Boolean)
    .map((moment) => area.time.clock(moment))
    .join(legs[1] ? " ⇄ " : "–");
}

/** An offer with its whole pickup windows, since the promise may fall anywhere in them. */
export function windowsLabel(legs, { time }) {
  const label = ({ pickup, dropoff }) => {
    if (pickup?.earliest && pickup.latest) return time.span(pickup.earliest, pickup.latest);
    if (dropoff?.latest) return t("offer.by", { time: time.clock(dropoff.latest) });
    return pickup?.earliest && t("window.from", { time: time.clock(pickup.earliest) });
  };
  return legs.map(label).filter(Boolean).join(" ⇄ ");
}
