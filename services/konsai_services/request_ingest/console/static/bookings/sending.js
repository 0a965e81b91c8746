// Sends a new booking once, however often Book is pressed.

import { ApiError, call, explain, path, randomId } from "../core/api.js";
import { h } from "../core/dom.js";
import { t } from "../core/language.js";
import { viewLink } from "../core/links.js";

const POLL_MS = 1000;

/** The decision with its visits. Without an answer it is the decision alone, which still holds. */
export async function withVisits(live, decision) {
  try {
    return (await call("GET", live.route + path`/requests/${decision.request}`)).body;
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    return decision;
  }
}

/** `rebook(legs)` is called with the alternative that the clerk picks after a rejection. */
export function sender(live, outcome, rebook, unanswered) {
  // The id lasts until the service has answered, so sending again after a lost answer books once.
  let id = unanswered ?? randomId(2);
  const otherTimes = { text: "outcome.bookAt", take: rebook };

  async function decided(answer, requestId) {
    while (answer.status === 202 && !live.signal.aborted) {
      outcome.say("waiting", t("outcome.pending"));
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      answer = await call("GET", live.route + path`/requests/${requestId}`);
    }
    return answer.body;
  }

  const bookOnce = async (request) =>
    decided(await call("POST", `${live.route}/requests`, { ...request, id }), id);

  /** Resolves to the first date's decision, or null if that date is not booked yet. */
  async function bookWeekly(request, pattern, date) {
    await call("POST", `${live.route}/standing`, { id, request: { ...request, id }, ...pattern });
    const first = `${id}-${date}`;
    try {
      return await decided(await call("GET", live.route + path`/requests/${first}`), first);
    } catch (error) {
      if (error.status !== 404) throw error;
      return null;
    }
  }

  async function sayWeekly(request, pattern, decision) {
    const days = pattern.days.map((day) => t(`day.${day}`)).join(t("repeat.and"));
    const repeats = t("repeat.made", {
      days,
      every: t("repeat.weeks", { n: pattern.every_weeks }),
    });
    const line = h(
      "p",
      null,
      repeats,
      " ",
      viewLink(t("repeat.open"), "standing", { standing: id }),
    );
    if (decision?.status === "accepted")
      return outcome.accepted("outcome.standing", request, await withVisits(live, decision), line);
    if (!decision) return outcome.say("accepted", t("repeat.saved"), line, t("repeat.later"));
    return outcome.refused(
      t("repeat.firstRefused"),
      request,
      { ...decision, alternatives: [] },
      null,
      line,
    );
  }

  function sayFailed(error) {
    if (error.noRoom)
      return outcome.say(
        "rejected",
        t("outcome.busy"),
        t("outcome.busyAdvice", { seconds: error.retryS }),
      );
    outcome.say(
      "rejected",
      t(error.passing ? "outcome.unknown" : "outcome.rejected"),
      error.status === 409 ? t("outcome.earlier", { id }) : explain(error),
      error.passing && t("outcome.resend"),
    );
    if (error.status === 409) id = randomId(2);
  }

  /**
   * Resolves to "accepted" or another status, or to null if the service did not decide.
   * `ifAccepted` and `ifRefused` are elements to show with that answer.
   */
  async function send(request, { pattern, date, caller, ifAccepted, ifRefused }) {
    const shown = { ...request, contact: caller };
    try {
      const decision = await (pattern ? bookWeekly(request, pattern, date) : bookOnce(request));
      if (pattern) await sayWeekly(shown, pattern, decision);
      else if (decision.status === "accepted")
        outcome.accepted("outcome.accepted", shown, await withVisits(live, decision), ifAccepted);
      else if (decision.status === "rejected")
        outcome.refused(t("outcome.rejected"), shown, decision, otherTimes, ifRefused);
      else outcome.say("rejected", t(`state.${decision.status}`));
      id = randomId(2);
      return pattern ? "accepted" : decision.status;
    } catch (error) {
      sayFailed(error);
      return null;
    } finally {
      live.refresh();
    }
  }

  return { send, id: () => id };
}
