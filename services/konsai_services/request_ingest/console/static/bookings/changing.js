// Sends a change to a booking. Whatever the answer, the old booking is never lost.

import { call, explain, path } from "../core/api.js";
import { t } from "../core/language.js";
import { withVisits } from "./sending.js";

const FIELDS = [
  "id",
  "kind",
  "legs",
  "load",
  "party",
  "costs",
  "rider",
  "vehicle",
  "contact",
  "note",
];

const isCancelled = (leg) => leg?.state === "cancelled";

/** The request without what the service adds to it. A cancelled leg would be booked again. */
function asBooked({ request, legs }) {
  const own = FIELDS.filter((name) => name in request && !request.from_rider?.includes(name));
  const wanted = request.legs.filter((_, i) => !isCancelled(legs[i]));
  return { ...Object.fromEntries(own.map((name) => [name, request[name]])), legs: wanted };
}

/** The service's ETag for the booking as it is shown, which a later read could not vouch for. */
const editionOf = ({ decision, legs }) =>
  `"${decision.changes ?? 0}.${legs.filter(isCancelled).length}"`;

/**
 * Changes the booking that the clerk is looking at, and says in `outcome` what became of it.
 * If someone else has changed it since it was shown, the service refuses.
 */
export function changer(live, booking, outcome, onChanged) {
  const route = live.route + path`/requests/${booking.id}`;

  async function put(request) {
    try {
      return await call("PUT", route, request, { "If-Match": editionOf(booking) });
    } catch (error) {
      if (error.status === 409 && error.problem.reason) return { refusal: error.problem };
      throw error;
    }
  }

  function sayRefused(request, refusal, fromLeg) {
    const offer = {
      text: "edit.to",
      fromLeg,
      take: (legs) => send([{ ...request, legs }], fromLeg),
    };
    outcome.refused(t("edit.refused"), request, refusal, offer, t("edit.stands"));
  }

  /** Tries each of `requests` until one is accepted. Legs before `fromLeg` are not in question. */
  async function send(requests, fromLeg = 0) {
    // The tools are redrawn while a change is under way, so the outcome holds the mark.
    if (outcome.element.ariaBusy) return;
    outcome.element.ariaBusy = true;
    try {
      for (const request of requests) {
        const { status, body, refusal } = await put(request);
        if (refusal && request !== requests.at(-1)) continue;
        if (refusal) return sayRefused(request, refusal, fromLeg);
        if (status === 202) return outcome.say("waiting", t("change.pending"));
        // The next change must start from this one, not from the day as it was last seen.
        const [record] = await Promise.all([withVisits(live, body), live.nextLook()]);
        return onChanged(
          { ...request, contact: booking.request.rider_name ?? request.contact },
          record,
        );
      }
    } catch (error) {
      if (error.status === 412) return outcome.say("rejected", t("edit.refused"), t("edit.stale"));
      const unsure = error.passing && !error.noRoom;
      const title = t(unsure ? "outcome.unknown" : "edit.refused");
      outcome.say("rejected", title, explain(error), t(unsure ? "edit.check" : "edit.stands"));
    } finally {
      outcome.element.ariaBusy = null;
      live.refresh();
    }
  }

  return { request: asBooked(booking), send };
}
