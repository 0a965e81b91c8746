// Buses and trains in words.

import { t } from "../core/language.js";
import { formatClock, parseClock } from "../core/times.js";

const DAY_MINUTES = 24 * 60;

export const tripsOf = (area) => area.outline.timetable?.trips ?? [];

export const findTrip = (area, id) => tripsOf(area).find((trip) => trip.id === id);

/** Minutes after midnight from a call's "HH:MM" or "HH:MM:SS", whose hours may pass 24. */
export function callMinutes(time) {
  const [hours, minutes] = time.split(":").map(Number);
  return hours * 60 + minutes;
}

/** "Catch the 10:12, Valley Line for Town", or "Meet the 15:40, Valley Line from Town". */
export function connectionText(area, { trip: id, at }, clock) {
  const trip = findTrip(area, id);
  if (!trip || !clock) return t("bus.gone", { trip: id });
  const { line, headsign, calls } = trip;
  return at === "dropoff"
    ? t("bus.catch", { clock, line, stop: headsign ?? area.stops.name(calls.at(-1).stop) })
    : t("bus.meet", { clock, line, stop: area.stops.name(calls[0].stop) });
}

/** The same for a booked leg, or null. A trip on a loop calls twice, so the nearer call is meant. */
export function legConnectionText(area, leg) {
  if (!leg.connects) return null;
  const catches = leg.connects.at === "dropoff";
  const limit = parseClock(area.time.clock(catches ? leg.dropoff.latest : leg.pickup.earliest));
  const gap = (minutes) =>
    ((catches ? minutes - limit : limit - minutes) + DAY_MINUTES) % DAY_MINUTES;
  const [nearest] = (findTrip(area, leg.connects.trip)?.calls ?? [])
    .filter(({ stop }) => stop === (catches ? leg.to : leg.from))
    .map((call) => callMinutes((!catches && call.arrives) || call.time) % DAY_MINUTES)
    .sort((a, b) => gap(a) - gap(b));
  return connectionText(area, leg.connects, nearest !== undefined && formatClock(nearest));
}

/** What a rider who has lost a connection can do instead. */
export function nextTripText(area, { next_trip, next_departs }) {
  if (!next_trip) return t("bus.noNext");
  const line = findTrip(area, next_trip)?.line ?? next_trip;
  return t("bus.next", { clock: area.time.clock(next_departs), line });
}

/** A leg whose stops or times have changed no longer connects, nor keeps the window that set. */
export function unconnected({ connects, ...leg }, stated = {}) {
  return connects ? { ...leg, [connects.at]: stated[connects.at] } : leg;
}
