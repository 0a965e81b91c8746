// The times at which the trip being typed would be accepted, and its price.

import { bestToPool, offerMarks, poolingAmong } from "../buses/pooling.js";
import { call, explain, path } from "../core/api.js";
import { arrowKeys, button, fill, h } from "../core/dom.js";
import { t } from "../core/language.js";
import { MINUTE } from "../core/times.js";
import { FieldFault, momentsOf, offerLabel } from "./draft.js";

export const PAUSE_MS = 200;
const MOST_POOLED = 3;
const SPACINGS = [5, 10, 15, 20, 30, 60, 120, 240].map((minutes) => minutes * MINUTE);

/**
 * At most `most` of the ascending moments, spread over the day on round times where it can be.
 * The nearest on each side of `wanted` always stay.
 */
export function thinned(moments, wanted, most, wall) {
  const nearest =
    wanted === null ? [] : [moments.findLast((m) => m <= wanted), moments.find((m) => m >= wanted)];
  const walls = moments.map(wall);
  let kept = moments;
  for (const spacing of SPACINGS) {
    if (kept.length <= most) break;
    const slot = (i) => Math.floor(walls[i] / spacing);
    kept = moments.filter(
      (moment, i) => i === 0 || slot(i) !== slot(i - 1) || nearest.includes(moment),
    );
  }
  return kept;
}

function verdictOn(offers, wanted, nearest) {
  if (!offers.size) return "none";
  if (wanted === null) return "choose";
  if (nearest === undefined) return "other";
  return nearest === wanted ? "fits" : "near";
}

/** A published fare is what the rider pays. One that is shared out can only fall from its quote. */
export function quoteText(area, quote) {
  const amount = area.money.text(quote);
  return t(area.outline.tariff.list ? "fareIs" : "quoteIs", { amount });
}

/** choose(legs) is called with the offer that the clerk picks. `replacing` is a booking's id. */
export function freeTimes(live, choose, replacing = null) {
  const route = `${live.route}/availability${replacing ? path`?replacing=${replacing}` : ""}`;
  const [summary, chips] = [h("p.quote", { role: "status" }), h("div")];
  let asked = "";
  let timer;

  function say(...parts) {
    fill(summary, parts);
    fill(chips);
  }

  function show({ times, quote }, request, wanted, [sooner, later]) {
    const offers = new Map(
      times.map((offer) => [momentsOf(offer.legs).time, offer]).sort(([a], [b]) => a - b),
    );
    const { area } = live;
    // A window that opens before any van could come may fit, but is no time to read out.
    const soonest = Math.max(area.hours(live.date)?.[0] ?? 0, live.now() ?? 0);
    const useful = [...offers.keys()].filter((moment) => moment >= soonest);
    const price = Number.isFinite(quote) && h("b", null, quoteText(area, quote));
    const within = [...offers.keys()].filter((m) => m >= wanted - sooner && m <= wanted + later);
    const nearest = sooner ? within.at(-1) : within[0];
    const verdict = verdictOn(offers, wanted, nearest);
    const time = nearest && area.time.clock(nearest);
    fill(summary, h("span", { class: verdict }, t(`free.${verdict}`, { time })), price);
    const most = momentsOf(request.legs).until ? 12 : 21;
    const [offerAt, pools] = [(moment) => offers.get(moment), poolingAmong(times)];
    const chip = (moment) =>
      button(offerLabel(offerAt(moment).legs, area), () => choose(offerAt(moment).legs), {
        ...offerMarks(offerAt(moment), pools),
        "aria-pressed": moment === wanted,
        "data-key": `free:${moment}`,
      });
    const pooled = bestToPool(useful, offerAt, pools, MOST_POOLED);
    const spread = thinned(useful, wanted, most - pooled.length, (m) => area.time.wall(m));
    const moments = [...new Set([...spread, ...pooled])].sort((a, b) => a - b);
    fill(
      chips,
      arrowKeys(h("div.chips", { role: "group", "aria-label": t("free") }, moments.map(chip))),
      pooled.length > 0 && h("p.hint", null, t("pool.legend")),
    );
  }

  /**
   * Shows the times for the form's `fields`, of which `requestOf(changes, options)` makes a request.
   * The windows asked about are no wider than a promise, so that the time on a button is the time
   * promised. The rest of what the caller can wait is slack.
   */
  function follow({ kind, mode, time, leeway }, requestOf) {
    const width = Math.floor(Math.min(leeway, (live.area.outline.promise_s ?? Infinity) / 60));
    const slack = kind === "parcel" ? 0 : (leeway - width) * MINUTE;
    try {
      const { contact, note, ...request } = requestOf({ leeway: width }, { anyTime: true });
      const wanted = kind === "parcel" || time.trim() ? momentsOf(request.legs).time : null;
      ask(request, wanted, mode === "pickup" ? [0, slack] : [slack, 0]);
    } catch (error) {
      if (!(error instanceof FieldFault)) throw error;
      if (!["time", "until"].includes(error.field)) ask(null);
    }
  }

  /** `slack` is how much sooner and later than `wanted` will do. No request brings a hint. */
  function ask(request, wanted, slack) {
    const plans = [live.day?.summary, live.area.outline.version];
    const question = JSON.stringify([request, wanted, slack, plans]);
    if (question === asked) return;
    asked = question;
    clearTimeout(timer);
    element.setAttribute("aria-busy", Boolean(request));
    if (!request) return say(h("span.choose", null, t("free.hint")));
    timer = setTimeout(async () => {
      const answer = await call("POST", route, request).catch((error) => ({
        error,
      }));
      if (question !== asked) return;
      element.setAttribute("aria-busy", false);
      if (answer.body?.times) return show(answer.body, request, wanted, slack);
      if (answer.error?.passing ?? true) asked = "";
      say(h("span.none", null, answer.error ? explain(answer.error) : t("error.busy")));
    }, PAUSE_MS);
  }

  const element = h("div.free-times", null, summary, chips);
  return { element, follow };
}
