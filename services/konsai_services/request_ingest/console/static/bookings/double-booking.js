// Finds what a caller has already booked, so that the same trip is not taken twice.

import { folded, shortDate } from "../core/format.js";
import { daysBetween, MINUTE, weekday } from "../core/times.js";
import { Booking } from "../day/day.js";

// A request states no end, so its last ride is taken to last this long.
const RIDE_MS = 20 * MINUTE;

const isOpen = ({ legs }) => legs.some(({ state }) => ["planned", "aboard"].includes(state));
const digits = ({ phone }) => phone?.replace(/\D/g, "");

function sameCaller(one, other) {
  if (one.request.rider && other.request.rider) return one.request.rider === other.request.rider;
  if (digits(one) && digits(other)) return digits(one) === digits(other);
  const [a, b] = [one, other].map(({ request }) => folded(request.contact ?? ""));
  return a !== "" && a === b;
}

/** The part of its date that a booking keeps the caller busy, as times of day. */
function busy({ area, request }, date) {
  const times = request.legs
    .flatMap((leg) => [leg.pickup, leg.dropoff])
    .flatMap((window) => [window?.earliest, window?.latest])
    .filter(Boolean)
    .map((time) => area.time.wall(time) - Date.parse(date));
  return [Math.min(...times), Math.max(...times) + RIDE_MS];
}

function fallsOn(other, date, pattern) {
  if (other === date) return true;
  if (!pattern || other < date || other > (pattern.until ?? other)) return false;
  const sinceMonday = (new Date(date).getUTCDay() + 6) % 7;
  const week = Math.floor((daysBetween(date, other) + sinceMonday) / 7);
  return pattern.days.includes(weekday(other)) && week % pattern.every_weeks === 0;
}

/**
 * The caller's open bookings on the date or, with a weekly `pattern`, on any of its dates.
 * `coming` are a rider's found bookings. One `clashes` if it is the same trip or at the same time.
 */
export function alreadyBooked(live, request, date, pattern, coming) {
  const asked = new Booking(live.area, request, {});
  const shown = live.day?.date === date ? live.day.bookings : null;
  const others = [
    ...(shown ?? [])
      .filter((booking) => sameCaller(asked, booking))
      .map((booking) => [date, booking]),
    ...coming
      .filter((found) => !shown || found.date !== date)
      .map((found) => [found.date, new Booking(live.area, found.asked, found)]),
  ];
  const [start, end] = busy(asked, date);
  const [first] = request.legs;
  return others
    .filter(
      ([on, booking]) =>
        booking.kind === asked.kind && isOpen(booking) && fallsOn(on, date, pattern),
    )
    .map(([on, booking]) => {
      const [from, to] = busy(booking, on);
      const same = booking.request.legs.some(
        (leg) => leg.from === first?.from && leg.to === first.to,
      );
      const text = `${shortDate(on)} ${live.area.time.clock(booking.moment)} ${booking.journey}`;
      const overlaps = asked.kind === "passenger" && from < end && start < to;
      return { id: booking.id, date: on, text, clashes: same || overlaps };
    });
}
