// A van's day as its driver sees it: the calls behind and ahead.

import { MINUTE } from "../core/times.js";

const LONG_PAST = 30 * MINUTE;
// So long before it is time to leave a standby, the call after it takes its place.
const GETTING_READY = 10 * MINUTE;

/** The fields of a report that name a visit. */
export const naming = ({ action, request, leg }) =>
  request ? { action, request, leg } : { action };

/** `worked` says that the driver has got as far as a visit, and `open` that it is still to do. */
function judged(visit, next, now) {
  const { action, reported, progress, moment } = visit;
  if (action === "standby") {
    // It needs no report, so it never holds up the next call.
    const ends = next ? Date.parse(next.leave_at ?? next.time) - GETTING_READY : moment;
    return { ...visit, worked: Boolean(reported), open: !reported && now < ends };
  }
  const missed = progress.state === "no_show";
  return {
    ...visit,
    worked: Boolean(reported) || (missed && action !== "dropoff"),
    open: reported !== "served" && !missed && action !== "skipped",
  };
}

/** Visits that follow each other at one stop, with no long wait between, are one call. */
export function callsOf(visits) {
  const calls = [];
  for (const visit of visits) {
    const last = calls.at(-1)?.at(-1);
    const joins = last?.stop === visit.stop && visit.moment - last.moment <= 10 * MINUTE;
    if (joins && last.request && visit.request) calls.at(-1).push(visit);
    else calls.push([visit]);
  }
  return calls;
}

/**
 * { earlier, ahead, underWay, standby }: the calls with something left to do, before and from where
 * the driver is. That is the last reported call or, with no report yet, the first not long past.
 */
export function runOf(planned, now) {
  const visits = planned.map((visit, i) => judged(visit, planned[i + 1], now));
  const calls = callsOf(visits);
  let at = calls.findLastIndex((call) => call.some((visit) => visit.worked));
  if (at < 0) at = calls.filter((call) => call.at(-1).moment < now - LONG_PAST).length;
  const left = (some) =>
    some.map((call) => call.filter((visit) => visit.open)).filter((call) => call.length);
  const earlier = left(calls.slice(0, at)).filter(([first]) => first.action !== "standby");
  const ahead = left(calls.slice(at));
  const underWay =
    calls[at]?.some((visit) => visit.worked) && calls[at].some((visit) => visit.open);
  return { earlier, ahead, underWay, standby: standbyBefore(ahead[0]?.[0], visits, underWay) };
}

/** Where the van waits before its next visit, unless it has left there. */
function standbyBefore(next, visits, underWay) {
  const previous = next ? visits[visits.indexOf(next) - 1] : visits.at(-1);
  if (previous?.action !== "standby") return null;
  return underWay && next.stop !== previous.stop ? null : previous;
}
