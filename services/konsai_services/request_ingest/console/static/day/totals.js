// A day's counts. They go by the legs made, not by what became of the whole request.

import { h } from "../core/dom.js";
import { folded, kilometres, number } from "../core/format.js";
import { t } from "../core/language.js";
import { figures } from "./marks.js";

const MADE = ["done"];
const BOOKED = ["done", "aboard", "planned"];

const legsIn = (booking, states) => booking.legs.filter((leg) => states.includes(leg.state)).length;

/** Callers turned away: tries for one trip count once, and not at all if one was accepted. */
function refusals(bookings) {
  const tripOf = ({ kind, request: { rider, contact, legs } }) =>
    JSON.stringify([kind, rider ?? folded(contact ?? ""), legs[0].from, legs[0].to]);
  const rejected = (booking) => booking.decision.status === "rejected";
  const served = new Set(bookings.filter((booking) => !rejected(booking)).map(tripOf));
  const tried = new Set(bookings.filter(rejected).map(tripOf));
  return [...tried].filter((trip) => !served.has(trip)).length;
}

export function totalsOf({ bookings, summary }) {
  const sum = (of) => bookings.reduce((total, booking) => total + Number(of(booking)), 0);
  const carried = (kind, amount) => {
    const [made, booked] = [MADE, BOOKED].map((states) =>
      number(sum((booking) => booking.kind === kind && amount(booking) * legsIn(booking, states))),
    );
    return [made, h("small", null, ` / ${booked}`)];
  };
  const trouble = (text, count) => count > 0 && [t(text), number(count), "bad"];
  const cancelled = sum(
    ({ legs }) => legs.length && legs.every((leg) => leg.state === "cancelled"),
  );
  const noShows = sum((booking) => legsIn(booking, ["no_show"]));
  return figures([
    [t("total.passengers"), carried("passenger", (booking) => booking.people)],
    [t("total.parcels"), carried("parcel", (booking) => booking.load.parcel ?? 1)],
    [t("total.distance"), kilometres(summary.vehicle_distance_m)],
    [t("state.rejected"), number(refusals(bookings))],
    [t("state.cancelled"), number(cancelled)],
    noShows > 0 && [t("state.no_show"), number(noShows)],
    trouble(
      "legend.late",
      sum((booking) => booking.lateness > 0),
    ),
    trouble(
      "missedDeadline",
      sum((booking) => booking.missedDeadline),
    ),
    trouble(
      "state.unserved",
      sum((booking) => booking.unserved),
    ),
    trouble(
      "state.undelivered",
      sum((booking) => booking.undelivered),
    ),
  ]);
}
