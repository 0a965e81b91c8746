// Times in an area's zone, whatever the browser's. Moments are epoch milliseconds.

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const two = (number) => String(number).padStart(2, "0");
const dateOf = (wall) => new Date(wall).toISOString().slice(0, 10);

export const addDays = (date, days) => dateOf(Date.parse(date) + days * DAY);

/** The text if it is a date that the service takes, else null. */
export const validDate = (text) =>
  /^[2-8]\d{3}-\d\d-\d\d$/.test(text) && Date.parse(text) ? addDays(text, 0) : null;

export const WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

export const weekday = (date) => WEEK.at(new Date(date).getUTCDay() - 1);

export const daysBetween = (from, to) => (Date.parse(to) - Date.parse(from)) / DAY;

/** Minutes after midnight from "9:30", "930", "9", "9.30", "2pm" or "９時半"; else null. */
export function parseClock(text) {
  const plain = text.normalize("NFKC").toLowerCase().replace(/\s/g, "").replace("時半", ":30");
  const match = /^(午前|午後)?(\d{1,2}?)(?:[:.時h]?([0-5]\d)分?|時(?:(\d)分)?)?(am|pm)?$/.exec(
    plain,
  );
  if (!match) return null;
  let hours = Number(match[2]);
  const half = match[1] ?? match[5];
  if (hours > (half ? 12 : 48)) return null;
  if (half) hours = (hours % 12) + (half === "午後" || half === "pm" ? 12 : 0);
  return hours * 60 + Number(match[3] ?? match[4] ?? 0);
}

/** Whether a typed time leaves open which half of the day it means, as "2時" and "230" do. */
export function eitherHalf(text) {
  const minutes = parseClock(text);
  const stated = /^0|午[前後]|[ap]m/i.test(text.normalize("NFKC").trim());
  return minutes >= 60 && minutes < 12 * 60 && !stated;
}

export const formatClock = (minutes) => `${two(Math.floor(minutes / 60))}:${two(minutes % 60)}`;

export class AreaTime {
  constructor({ timezone, day_starts_s }) {
    this.dayStarts = day_starts_s * 1000;
    const parts = ["year", "month", "day", "hour", "minute", "second"];
    this.format = new Intl.DateTimeFormat("en-US", {
      timeZone: timezone,
      hourCycle: "h23",
      ...Object.fromEntries(parts.map((part) => [part, "numeric"])),
    });
  }

  /** What the area's clocks show at a moment, as if it were UTC. */
  wall(moment) {
    const parts = this.format.formatToParts(new Date(moment));
    const at = Object.fromEntries(parts.map(({ type, value }) => [type, Number(value)]));
    return Date.UTC(at.year, at.month - 1, at.day, at.hour, at.minute, at.second);
  }

  /** HH:MM of a moment or an ISO time. */
  clock(moment) {
    return new Date(this.wall(moment)).toISOString().slice(11, 16);
  }

  span(from, to) {
    return [...new Set([this.clock(from), this.clock(to)])].join("–");
  }

  serviceDate(moment) {
    return dateOf(this.wall(moment) - this.dayStarts);
  }

  /** The moment of a time on a service date; one before the date turns is after midnight. */
  moment(date, minutes) {
    const wall =
      Date.parse(date) + minutes * MINUTE + (minutes * MINUTE < this.dayStarts ? DAY : 0);
    const [before, after] = [wall - DAY, wall + DAY].map((near) => wall - (this.wall(near) - near));
    return this.wall(before) !== wall && this.wall(after) === wall ? after : before;
  }
}
