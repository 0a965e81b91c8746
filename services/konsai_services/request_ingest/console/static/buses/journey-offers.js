// Journeys that use a bus or a train, for the trip that is being typed or has just been refused.

import { ApiError, call } from "../core/api.js";
import { button, fill, h } from "../core/dom.js";
import { t } from "../core/language.js";
import { FieldFault } from "../office/draft.js";
import { PAUSE_MS, quoteText } from "../office/free-times.js";
import { tripsOf } from "./trips.js";

const MOST_SHOWN = 3;
// Buses are few, so one is worth a mention even if it leaves this much later, or arrives sooner.
const BUS_SLACK_S = 2 * 3600;

const usesBus = ({ parts }) => parts.some(({ mode }) => mode === "bus");

/** A journey's parts, one to a line. */
export function partsList({ time, stops }, { parts }) {
  const line = (part, i) =>
    h(
      "li",
      { class: i > 0 && part.leg !== parts[i - 1].leg && "next-leg" },
      h("b", null, time.span(part.departs, part.arrives)),
      h(
        "span",
        null,
        h("span.badge", { class: `by-${part.mode}` }, part.line ?? t("bus.van")),
        ` ${stops.name(part.from)} → ${stops.name(part.to)}`,
      ),
    );
  return h("ol.parts", null, parts.map(line));
}

/** book(journey) books its van parts. */
export function journeyOffers(live, book) {
  const element = h("section.journeys", { hidden: true, "aria-label": t("bus.journeys") });
  let [asked, shownFor] = ["", ""];
  let timer;

  function offer(journey, i) {
    const { area } = live;
    const action = journey.request
      ? [
          h("small", null, quoteText(area, journey.quote)),
          button(t("bus.book"), () => element.ariaBusy || book(journey), {
            class: "chip",
            "data-key": `journey:${i}`,
          }),
        ]
      : h("small", null, t("bus.nothingToBook"));
    return h("li", null, partsList(area, journey), h("div.actions", null, action));
  }

  function show(journeys) {
    const shown = journeys.filter(usesBus).slice(0, MOST_SHOWN);
    const noVan = journeys.every(usesBus);
    element.hidden = !shown.length;
    element.ariaBusy = null;
    element.classList.toggle("instead", noVan);
    fill(
      element,
      h("h3", null, t(noVan ? "bus.instead" : "bus.also")),
      h("ul", null, shown.map(offer)),
    );
  }

  /** No request clears the list. */
  function ask(request) {
    const { contact, note, ...about } = request ?? {};
    const wanted = about.kind === "passenger" && tripsOf(live.area).length > 0;
    const plans = [live.day?.summary, live.area.outline.version];
    const question = JSON.stringify(wanted && [about, plans]);
    if (question === asked) return;
    asked = question;
    clearTimeout(timer);
    if (!wanted) return show([]);
    // What is on show must not be booked if it is for another trip.
    element.ariaBusy = shownFor === JSON.stringify(about) ? null : "true";
    timer = setTimeout(async () => {
      const route = `${live.route}/journeys?bus_slack_s=${BUS_SLACK_S}`;
      const answer = await call("POST", route, about).catch((error) => {
        if (!(error instanceof ApiError)) throw error;
      });
      if (question !== asked) return;
      if (!answer) asked = "";
      shownFor = JSON.stringify(about);
      show(answer?.body.journeys ?? []);
    }, PAUSE_MS);
  }

  /** `requestOf()` gives the form's request, or throws FieldFault while it is incomplete. */
  function follow(requestOf) {
    try {
      ask(requestOf());
    } catch (error) {
      if (!(error instanceof FieldFault)) throw error;
      ask(null);
    }
  }

  return { element, ask, follow };
}
