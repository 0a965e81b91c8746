// Sends a change to a booking. Whatever the answer, the old booking is never lost.

import { call, explain, get, path } from "../core/api.js";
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

/** A listed request as it can be sent again: without what the service has added to it. */
export function asBooked(request) {
  const own = FIELDS.filter((name) => name in request && !request.from_rider?.includes(name));
  return Object.fromEntries(own.map((name) => [name, request[name]]));
}

/**
 * Changes the booking that the clerk is looking at, and says in `outcome` what became of it.
 * If someone else has changed it since it was shown, nothing is sent.
 */
export function changer(live, booking, outcome, onChanged) {
  const route = live.route + path`/requests/${booking.id}`;
  const shown = asBooked(booking.request);
  let busy = false;

  /** The booking's version, or null if it is no longer the one shown. */
  async function version() {
    // The version first: a change that comes between the two calls then fails one check or the other.
    const { etag, body } = await call("GET", route);
    const { requests } = await get(`${live.route}/days/${body.date}/requests`);
    const now = requests.find((request) => request.id === booking.id);
    const same = now && JSON.stringify(asBooked(now)) === JSON.stringify(shown);
    return same && body.status === booking.decision.status ? { "If-Match": etag } : null;
  }

  async function put(request, headers) {
    try {
      return await call("PUT", route, request, headers);
    } catch (error) {
      if (error.status === 409 && error.problem.reason) return { refusal: error.problem };
      throw error;
    }
  }

  const sayStale = () => outcome.say("rejected", t("edit.refused"), t("edit.stale"));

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
    if (busy) return;
    busy = true;
    try {
      const headers = await version();
      if (!headers) return sayStale();
      for (const request of requests) {
        const { status, body, refusal } = await put(request, headers);
        if (refusal && request !== requests.at(-1)) continue;
        if (refusal) return sayRefused(request, refusal, fromLeg);
        if (status === 202) return outcome.say("waiting", t("change.pending"));
        const record = await withVisits(live, body);
        return onChanged({ ...request, contact: booking.request.contact }, record);
      }
    } catch (error) {
      if (error.status === 412) return sayStale();
      const unsure = error.passing && !error.noRoom;
      const title = t(unsure ? "outcome.unknown" : "edit.refused");
      outcome.say("rejected", title, explain(error), t(unsure ? "edit.check" : "edit.stands"));
    } finally {
      busy = false;
      live.refresh();
    }
  }

  return { request: shown, send };
}
