// One standing booking: its pattern, its pauses and its coming dates.

import { call, explain } from "../core/api.js";
import { confirmed } from "../core/dialog.js";
import { button, card, h, table } from "../core/dom.js";
import { longDate, shortDate } from "../core/format.js";
import { t } from "../core/language.js";
import { goTo, viewLink } from "../core/links.js";
import { addDays } from "../core/times.js";
import { reasonText } from "../day/details.js";
import { badge } from "../day/marks.js";
import { attempts, remote } from "./loading.js";
import { addPause, editPattern, moveDate, routeOf, savePattern } from "./standing-dialogs.js";
import { foundBadges, promisedText, rhythmText, timesText, wayText } from "./trip-text.js";

export const pausesAhead = (live, { pauses }) =>
  pauses.filter(({ to }) => !to || to >= live.today());

/** `changed()` is called after each edit. */
export function standingPage(live, id, changed) {
  const route = routeOf(live, id);
  const page = remote(() => [route, `${route}/dates`], draw);
  const { fault, attempt } = attempts((error) =>
    error.problem?.reason && error.status === 409 ? reasonText(error.problem) : explain(error),
  );
  const thenReload = (work) => work.then(() => [page.reload(), changed()]);

  function draw(standing, { dates, rider_name }) {
    const { request } = standing;
    const save = (changes) => thenReload(attempt(() => savePattern(live, standing, changes)));
    const opener = (key, dialog) =>
      button(t(key), () => thenReload(dialog(live, standing)), { "data-key": key });
    const tools = h(
      "div.actions",
      null,
      opener("edit", editPattern),
      opener("standing.pause", addPause),
      button(t("standing.end"), () => end(standing)),
    );
    const rider = rider_name && viewLink(rider_name, "riders", { rider: request.rider });
    const rows = [
      [t("rider"), rider],
      [t("standing.days"), rhythmText(standing)],
      [t("legs"), wayText(live.area, request.legs)],
      [t("time"), timesText(live.area, request.legs)],
      [t("standing.until"), standing.until && longDate(standing.until)],
      [t("contact"), request.contact],
      [t("note"), request.note],
      ...pausesAhead(live, standing).map((p) => [
        t("standing.paused"),
        pauseLine(standing, p, save),
      ]),
    ];
    const row = ([name, value]) => value && [h("dt", null, name), h("dd", null, value)];
    const columns = [
      { title: t("date"), cell: dateCell },
      { title: t("trip.promised"), cell: timeCell },
      { title: t("state"), cell: stateCell },
      { title: t("action"), cell: (each) => h("div.chips", null, actions(standing, each, save)) },
    ];
    const list = dates.length
      ? table(t("standing.dates"), columns, dates)
      : h("p.hint", null, t("standing.noDates"));
    return [
      card(rider_name ?? request.contact ?? id, tools, h("dl.record", null, rows.map(row))),
      card(t("standing.dates"), null, fault, list),
    ];
  }

  function pauseLine({ pauses }, pause, save) {
    const others = pauses.filter((other) => other !== pause);
    const over = pause.from < live.today() ? [{ ...pause, to: addDays(live.today(), -1) }] : [];
    const span = { from: longDate(pause.from), to: pause.to && longDate(pause.to) };
    return h(
      "div.pause",
      null,
      t(pause.to ? "standing.pauseSpan" : "standing.pauseSince", span),
      button(t("standing.resume"), () => save({ pauses: [...others, ...over] })),
    );
  }

  function dateCell({ date, booking }) {
    const label = h("span.unbroken", null, shortDate(date));
    return booking ? viewLink(label, "day", { date: booking.date, booking: booking.id }) : label;
  }

  function timeCell({ date, state, booking, legs }) {
    if (state === "later") return h("span.hint", null, timesText(live.area, legs));
    if (state !== "booked") return null;
    const movedTo = booking.date !== date && h("b", null, `${shortDate(booking.date)} `);
    return [movedTo, promisedText(live.area, booking)];
  }

  function actions(standing, { date, state, booking, legs }, save) {
    if (state === "paused" || (state === "booked" && booking.legs[0].state !== "planned"))
      return null;
    const act = (key, onclick) =>
      button(t(key), onclick, {
        "aria-label": `${t(key)} ${longDate(date)}`,
        "data-key": `${key}:${date}`,
      });
    const others = standing.except.filter((other) => other !== date);
    if (state === "skipped") return act("standing.unskip", () => save({ except: others }));
    const now =
      state === "booked"
        ? { legs: booking.asked.legs, from: booking.date }
        : { legs, from: date, alternatives: state === "rejected" ? booking?.alternatives : [] };
    const again = () => thenReload(attempt(() => call("PUT", `${route}/dates/${date}`, {})));
    return [
      ["rejected", "cancelled"].includes(state) && act("standing.again", again),
      act("standing.move", () => thenReload(moveDate(live, id, date, now))),
      !["closed", "cancelled"].includes(state) &&
        act("standing.skip", () => save({ except: [...others, date] })),
    ];
  }

  async function end({ version }) {
    const note = h("p", null, t("standing.endNote"));
    if (!(await confirmed(t("standing.endIt"), note, t("standing.end")))) return;
    const ending = () => call("DELETE", route, null, { "If-Match": `"${version}"` });
    if (await attempt(ending)) goTo("standing", {});
    else page.reload();
  }

  return page;
}

function stateCell({ state, booking, setback }) {
  const tone = state === "rejected" ? "rejected" : "quiet";
  return [
    state === "booked" ? foundBadges(booking) : badge(tone, t(`standing.state.${state}`)),
    setback?.kind === "unchanged" && badge("rejected", t("standing.state.unchanged")),
    setback && h("small", null, reasonText(setback)),
  ];
}
