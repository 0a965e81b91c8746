// Saves a change to an area, asking first if it would break bookings.

import { call, explain, get, path } from "../core/api.js";
import { confirmed } from "../core/dialog.js";
import { h } from "../core/dom.js";
import { longDate } from "../core/format.js";
import { t } from "../core/language.js";
import { Booking } from "../day/day.js";

const MAX_DESCRIBED = 20;

/** Replaces fields of the area. See `sendChange`. */
export const changeArea = (live, fields, version) =>
  sendChange(live, "PATCH", live.route, fields, version);

/**
 * The version to send with an edit of part(outline), made from the outline `seen`. Changes to the
 * rest of the area since then do not make it stale.
 */
export function versionSeen(live, seen, part) {
  const { outline } = live.area;
  return (JSON.stringify(part(seen)) === JSON.stringify(part(outline)) ? outline : seen).version;
}

/** A line whose tell({ saved, message }) says how a change went. */
export function outcomeLine() {
  const element = h("p", { role: "status" });
  const tell = ({ saved, message }) => {
    element.className = saved ? "done-note" : "fault";
    element.textContent = message;
  };
  return { element, tell };
}

/**
 * `version` is that of the outline which the change was made from. Resolves to
 * { saved, message, stale, warnings }.
 */
export async function sendChange(live, method, route, body, version) {
  const send = (query) =>
    call(method, route + query, body, version && { "If-Match": String(version) });
  try {
    const answer = await send("").catch(async (error) => {
      const broken = error.status === 409 && error.problem.requests;
      if (!broken) throw error;
      return (await agreesToBreak(live, broken)) ? send("?force=true") : null;
    });
    if (!answer) return { saved: false, message: t("change.kept") };
    const message = t(answer.status === 202 ? "change.pending" : "change.saved");
    return { saved: true, message, warnings: answer.body?.warnings ?? [] };
  } catch (error) {
    return { saved: false, message: explain(error), stale: error.status === 412 };
  } finally {
    await live.refresh(true);
  }
}

async function agreesToBreak(live, ids) {
  const bookings = await describe(live, ids.slice(0, MAX_DESCRIBED));
  const line = (id) => h("li", null, bookings.get(id) ?? id);
  const body = [
    h("p", null, t("change.breaks", { n: ids.length })),
    h("ul.broken.scrolls", null, ids.map(line)),
    h("p", null, t("change.forceNote")),
  ];
  return confirmed(t("change.title"), body, t("change.force"));
}

/** Each booking in words, by id. Ids alone will do if the service does not answer. */
async function describe(live, ids) {
  const words = new Map();
  try {
    const decisions = await Promise.all(ids.map((id) => get(live.route + path`/requests/${id}`)));
    for (const date of new Set(decisions.map((decision) => decision.date))) {
      const { requests } = await get(`${live.route}/days/${date}/requests`);
      for (const request of requests.filter(({ id }) => ids.includes(id))) {
        const booking = new Booking(live.area, request, decisions[ids.indexOf(request.id)]);
        const when = `${longDate(date)} ${live.area.time.clock(booking.moment)}`;
        words.set(
          request.id,
          [when, request.contact, booking.journey, request.id].filter(Boolean).join(" · "),
        );
      }
    }
  } catch (error) {
    if (error.status === undefined) throw error;
  }
  return words;
}
