// Requests in a few words, whatever date they are on.

import { h } from "../core/dom.js";
import { t } from "../core/language.js";
import { WEEK } from "../core/times.js";
import { stateBadge, stateBadges } from "../day/marks.js";

const HAS_OFFSET = /T.*(Z|[+-]\d\d(:?\d\d)?)$/i;

/** What the area's clocks show at a time of a request, as if it were UTC. */
export const wallOf = (area, time) =>
  HAS_OFFSET.test(time) ? area.time.wall(Date.parse(time)) : Date.parse(`${time}Z`);

export const clockOf = (wall) => new Date(wall).toISOString().slice(11, 16);

/** The time that a leg goes by, as [what it is, the time], or null if it has none. */
export function leadingTime({ pickup, dropoff }) {
  const times = [
    ["pickup", pickup?.earliest],
    ["arrive", dropoff?.latest],
    ["pickup", pickup?.latest],
    ["arrive", dropoff?.earliest],
  ];
  return times.find(([, time]) => time) ?? null;
}

export function wayText({ stops }, legs) {
  const [{ from, to }, back] = legs;
  if (legs.length === 2 && back.from === to && back.to === from)
    return `${stops.name(from)} ⇄ ${stops.name(to)}`;
  const calls = legs.flatMap((leg) => [leg.from, leg.to]).filter((s, i, all) => s !== all[i - 1]);
  return calls.map((stop) => stops.name(stop)).join(" → ");
}

const between = (legs) => (legs.length === 2 ? " ⇄ " : " · ");

/** The times that were asked for. A usual trip's are HH:MM already. */
export function timesText(area, legs) {
  const clock = (time) => (time.length === 5 ? time : clockOf(wallOf(area, time)));
  const times = legs.map(leadingTime).filter(Boolean);
  return times.map(([what, time]) => t(`trip.${what}`, { time: clock(time) })).join(between(legs));
}

/** A found request's promised pickups, or else the times that were asked for. */
export function promisedText(area, { promised, asked }) {
  if (!promised) return timesText(area, asked.legs);
  const span = ({ earliest, latest }) =>
    h("span.unbroken", null, area.time.span(Date.parse(earliest), Date.parse(latest)));
  return promised.map((promise, i) => [i > 0 && between(asked.legs), span(promise)]);
}

export function foundBadges({ status, legs }) {
  if (status !== "accepted") return stateBadge(status);
  return stateBadges({
    state: legs[0].state,
    legs,
    lateness: Math.max(...legs.map((leg) => leg.late_s)),
    missedDeadline: legs.some((leg) => leg.missed_deadline),
    squeezed: legs.some((leg) => leg.squeezed),
  });
}

export function rhythmText({ days, every_weeks }) {
  const named = WEEK.filter((day) => days.includes(day)).map((day) => t(`day.${day}`));
  return t("standing.rhythm", { n: every_weeks, days: named.join(t("standing.and")) });
}

export const phoneLink = (phone) =>
  h("a.unbroken", { href: `tel:${phone.normalize("NFKC").replace(/[^\d+]/g, "")}` }, phone);
