// Sends a booking once, and says what became of it.

import { call, explain, path, randomId } from "../core/api.js";
import { button, fill, h } from "../core/dom.js";
import { longDate } from "../core/format.js";
import { t } from "../core/language.js";
import { Booking } from "../day/day.js";
import { reasonText } from "../day/details.js";
import { offerLabel } from "./draft.js";

const POLL_MS = 1000;

/** `rebook(legs)` is called with the alternative that the clerk picks after a rejection. */
export function bookingOutcome(live, rebook) {
  const element = h("div.outcome", { role: "status", tabindex: -1, "aria-label": t("outcome") });
  // The id lasts until the service has answered, so sending again after a lost answer books once.
  let id = randomId(2);

  function say(tone, title, ...lines) {
    fill(element, h("div.result", { class: tone }, h("h3", null, title), lines));
    element.scrollIntoView({ block: "nearest" });
  }

  async function decide(request) {
    let answer = await call("POST", `${live.route}/requests`, { ...request, id });
    while (answer.status === 202 && !live.signal.aborted) {
      say("waiting", t("outcome.pending"));
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      answer = await call("GET", live.route + path`/requests/${id}`);
    }
    return answer.body;
  }

  function sayAccepted(request, decision) {
    const { area } = live;
    const booking = new Booking(area, { ...request, id }, decision);
    const pickup = ({ earliest, latest }, i) =>
      h(
        "p",
        null,
        t("outcome.pickup", {
          window: area.time.span(earliest, latest),
          stop: area.stops.name(request.legs[i].from),
        }),
      );
    const facts = [
      longDate(decision.date),
      decision.vehicle,
      t("quoteIs", { amount: area.money.text(decision.quote) }),
    ];
    const reference = h("p.hint", null, t("outcome.reference", { id }));
    say(
      "accepted",
      t("outcome.accepted", { journey: booking.journey }),
      decision.promised.map(pickup),
      h("p", null, facts.join(" · ")),
      reference,
    );
  }

  function sayRejected(decision) {
    const offers = (decision.alternatives ?? []).map(({ legs }) =>
      button(t("outcome.bookAt", { time: offerLabel(legs, live.area) }), () => rebook(legs), {
        class: "chip",
      }),
    );
    const choices =
      offers.length > 0 &&
      h("div.chips", { role: "group", "aria-label": t("outcome.alternatives") }, offers);
    say("rejected", t("outcome.rejected"), h("p", null, reasonText(decision)), choices);
    // Not on the first offer: a second Enter would book a time that nobody agreed to.
    if (choices) element.focus();
  }

  /** Resolves to the decision's status, or to null if there is none. */
  async function send(request) {
    try {
      const decision = await decide(request);
      if (decision.status === "accepted") sayAccepted(request, decision);
      else if (decision.status === "rejected") sayRejected(decision);
      else say("rejected", t(`state.${decision.status}`));
      id = randomId(2);
      return decision.status;
    } catch (error) {
      if (error.noRoom) {
        const advice = t("outcome.busyAdvice", { seconds: error.retryS });
        say("rejected", t("outcome.busy"), h("p", null, advice));
        return null;
      }
      const text = error.status === 409 ? t("outcome.earlier", { id }) : explain(error);
      say(
        "rejected",
        t(error.passing ? "outcome.unknown" : "outcome.rejected"),
        h("p", null, text),
        error.passing && h("p", null, t("outcome.resend")),
      );
      if (error.status === 409) id = randomId(2);
      return null;
    } finally {
      live.refresh();
    }
  }

  return { element, send };
}
