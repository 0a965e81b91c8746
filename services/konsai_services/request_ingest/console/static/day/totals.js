// A day's counts. They go by the legs made, not by what became of the whole request.

import { h } from "../core/dom.js";
import { folded, kilometres, number } from "../core/format.js";
import { t } from "../core/language.js";
import { figures } from "./marks.js";

const MADE = ["done"];
const BOOKED = ["done", "aboard", "planned"];

const legsIn = (booking, states) => booking.legs.filter((leg) => states.includes(leg.state)).length;

/** Callers turned away: one's tries for a trip count once, and not at all if the last got it. */
function refusals(decided) {
  const turnedAway = new Map();
  for (const { id, kind, request, decision } of decided) {
    const caller = request.rider ?? (folded(request.contact ?? "") || { id });
    const trip = JSON.stringify([caller, kind, request.legs[0].from, request.legs[0].to]);
    if (decision.status === "rejected") turnedAway.set(trip);
    else turnedAway.delete(trip);
  }
  return turnedAway.size;
}

export function totalsOf({ bookings, byId, summary }) {
  const sum = (of) => bookings.reduce((total, booking) => total + Number(of(booking)), 0);
  const carried = (kind, amount) => {
    const [made, booked] = [MADE, BOOKED].map((states) =>
      number(sum((booking) => booking.kind === kind && amount(booking) * legsIn(booking, states))),
    );
    return [made, h("small", null, ` / ${booked}`)];
  };
  const trouble = (text, count) => count > 0 && [t(text), number(count), "bad"];
  const cancelled = sum((booking) => legsIn(booking, ["cancelled"]) > 0);
  const noShows = sum((booking) => legsIn(booking, ["no_show"]));
  return figures([
    [t("total.passengers"), carried("passenger", (booking) => booking.people)],
    [t("total.parcels"), carried("parcel", (booking) => booking.load.parcel ?? 1)],
    [t("total.distance"), kilometres(summary.vehicle_distance_m)],
    [t("state.rejected"), number(refusals(byId.values()))],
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
