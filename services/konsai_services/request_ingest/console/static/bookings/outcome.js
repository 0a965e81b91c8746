// Says what became of a booking or a change, in words that can be read to the caller.

import { offerMarks, poolingAmong } from "../buses/pooling.js";
import { legConnectionText } from "../buses/trips.js";
import { button, fill, h } from "../core/dom.js";
import { longDate, minutes } from "../core/format.js";
import { t } from "../core/language.js";
import { Booking } from "../day/day.js";
import { reasonText } from "../day/details.js";
import { windowsLabel } from "../office/draft.js";
import { quoteText } from "../office/free-times.js";

const ENDED = ["done", "cancelled", "no_show"];

export function outcomeBox(live, label) {
  const element = h("div.outcome", { role: "status", tabindex: -1, "aria-label": label });

  /** Each of `lines` is a text or an element. */
  function say(tone, title, ...lines) {
    const shown = lines
      .flat()
      .map((line) => (typeof line === "string" ? h("p", null, line) : line));
    fill(element, h("div.result", { class: tone }, h("h3", null, title), shown));
    element.scrollIntoView({ block: "nearest" });
  }

  function legLine(request, record, i) {
    const { time, stops } = live.area;
    const [leg, { earliest, latest }] = [request.legs[i], record.promised[i]];
    const planned = (action) =>
      record.visits?.find((visit) => visit.leg === i && visit.action === action)?.time;
    const [from, to] = [leg.from, leg.to].map((stop) => stops.name(stop));
    const parcel = request.kind === "parcel";
    const pickup =
      parcel && planned("pickup")
        ? t("outcome.collect", { time: time.clock(planned("pickup")), stop: from })
        : t("outcome.pickup", { window: time.span(earliest, latest), stop: from });
    const arrival =
      planned("dropoff") &&
      t(parcel ? "outcome.delivery" : "outcome.arrival", {
        time: time.clock(planned("dropoff")),
        stop: to,
      });
    const deadline = leg.connects
      ? `· ${legConnectionText(live.area, leg)}`
      : leg.dropoff?.latest && t("outcome.deadline", { time: time.clock(leg.dropoff.latest) });
    return h("p.leg", null, h("b", null, pickup), " ", arrival && `→ ${arrival} `, deadline);
  }

  /** `record` is the decision, with its visits where they are known. `title` is a text's key. */
  function accepted(title, request, record, ...more) {
    const { area } = live;
    const { journey } = new Booking(area, request, record);
    const toCome = [...record.legs.keys()].filter((i) => !ENDED.includes(record.legs[i].state));
    const facts = [
      request.contact,
      longDate(record.date),
      area.vanName(record.vehicle),
      quoteText(area, record.quote),
    ];
    say(
      "accepted",
      t(title, { journey }),
      toCome.map((i) => legLine(request, record, i)),
      record.legs.some((leg) => leg.squeezed) && h("p.fault", null, t("outcome.squeezed")),
      facts.filter(Boolean).join(" · "),
      more,
      h("p.hint", null, t("outcome.reference", { id: record.request })),
    );
  }

  /** `offer` has the `text` key of an alternative's button, and `take(legs)`. */
  function refused(title, request, decision, offer, ...more) {
    const pools = poolingAmong(decision.alternatives ?? []);
    const choice = (alternative) => {
      const { legs } = alternative;
      const time = windowsLabel(legs.slice(offer.fromLeg), live.area);
      return button(
        t(offer.text, { time }),
        () => offer.take(legs),
        offerMarks(alternative, pools),
      );
    };
    const offers = (decision.alternatives ?? []).map(choice);
    const least = decision.reason === "window_too_short" && request.legs[1]?.min_stay_s;
    say(
      "rejected",
      title,
      reasonText(decision, request.legs.length),
      least > 0 && t("outcome.leastStay", { least: minutes(least) }),
      more,
      offers.length > 0 &&
        h("div.chips", { role: "group", "aria-label": t("outcome.alternatives") }, offers),
    );
    // Not on the first offer: a second Enter would book a time that nobody agreed to.
    if (offers.length) element.focus();
  }

  return { element, say, accepted, refused, clear: () => fill(element) };
}
