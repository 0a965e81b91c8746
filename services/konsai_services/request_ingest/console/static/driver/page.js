// The driver's page, for a phone.

import { explain } from "../core/api.js";
import { confirmed } from "../core/dialog.js";
import { button, fill, h, keyed, released } from "../core/dom.js";
import { longDate } from "../core/format.js";
import { languageButton, linkState, signOutButton } from "../core/header.js";
import { t } from "../core/language.js";
import { LiveArea } from "../core/live-area.js";
import { place } from "../core/place.js";
import { MINUTE, addDays, validDate } from "../core/times.js";
import { standbyText } from "../day/marks.js";
import { callList, earlierCalls, nextCall, undoLine } from "./calls.js";
import { changeNotice } from "./change-notice.js";
import { visitsChangedBy, withReports } from "./marking.js";
import { Outbox } from "./outbox.js";
import { PlanChanges } from "./plan-changes.js";
import { callsOf, runOf } from "./run.js";

// A report brings the next stop's button under the same thumb, so a double tap must not reach it.
const REST_MS = 600;
// Undoing an older one is more likely the slip, so it asks first.
const FRESH_REPORT = 5 * MINUTE;

export function driverPage(
  areaId,
  vanId,
  { signal, signOut, restart },
  { fromOffice = false } = {},
) {
  const live = new LiveArea(areaId, {
    date: validDate(place.get("date")),
    forOffice: false,
    signal,
  });
  const outbox = new Outbox(areaId, vanId, signal);
  const [state, notices, body] = [
    h("span.state"),
    h("div.stack", { role: "status" }),
    h("div.stack"),
  ];
  const [title, changes] = [h("h1"), new PlanChanges(vanId)];
  const notice = changeNotice(() => {
    changes.acknowledge();
    rest();
    draw();
  });
  let [resting, showEarlier, told] = [false, false, ""];

  function rest() {
    resting = true;
    setTimeout(() => {
      resting = false;
      draw();
    }, REST_MS);
  }

  /** Calls putInOutbox(time), unless the buttons are resting. */
  function file(putInOutbox) {
    if (resting) return;
    rest();
    putInOutbox(new Date(live.now() ?? Date.now()).toISOString().replace(/\.\d+/, ""));
    draw();
    if (document.activeElement === document.body)
      keyed(body, "next")?.focus({ preventScroll: true });
  }

  function drawNotices() {
    const [waiting, refused] = [outbox.entries("waiting").length, outbox.entries("refused")];
    const trouble = live.error && (live.error.passing ? t("driver.offline") : explain(live.error));
    // While a report is simply on its way, a notice would only make the buttons jump.
    const stuck = waiting > 0 && (Boolean(trouble) || !resting);
    const news = JSON.stringify([stuck && waiting, refused, trouble]);
    if (news === told) return;
    told = news;
    const dismiss = (entry) => () => {
      outbox.remove(entry);
      draw();
    };
    const refusal = (entry) => {
      const text = t("driver.refused", {
        type: t(`report.${entry.report.type}`),
        detail: entry.detail,
      });
      return h(
        "div.banner.refused",
        null,
        h("span", null, text),
        button(t("close"), dismiss(entry)),
      );
    };
    const kept = stuck && [
      t("driver.waiting", { n: waiting }),
      !outbox.durable && t("driver.keepOpen"),
    ];
    fill(
      notices,
      h("p.banner", null, [trouble, kept].flat().filter(Boolean).join(" ")),
      refused.map(refusal),
    );
  }

  function plan(van) {
    const { area } = live;
    const ofToday = ({ report }) => area.time.serviceDate(report.time) === live.date;
    const unshown = outbox.entries("waiting", "sent").filter(ofToday);
    const { visits, brokenDown } = withReports(van, unshown, live.day.byId);
    const { earlier, ahead, underWay, standby } = runOf(visits, live.now());
    const report = (fields) =>
      file((time) => outbox.add({ ...fields, time }, visitsChangedBy(fields, visits)));
    const controls = { report, resting, now: live.now() };
    const { last } = outbox;
    const takeBack = async () => {
      const isFresh = live.now() - Date.parse(last.report.time) < FRESH_REPORT;
      const time = area.time.clock(last.report.time);
      const question = t("driver.undoQuestion", { type: t(`report.${last.report.type}`), time });
      if (isFresh || (await confirmed(t("driver.undo"), h("p", null, question), t("driver.undo"))))
        file((now) => outbox.withdraw(last, now));
    };
    const undo =
      last &&
      ofToday(last) &&
      undoLine(area, last.report, live.day.byId.get(last.report.request), takeBack, resting);
    if (brokenDown) {
      const resume = button(t("driver.resume"), () => report({ type: "resumed" }), {
        class: "primary",
        "aria-disabled": resting,
      });
      const card = h(
        "section.card.stack",
        null,
        h("h2", null, t("brokenDown")),
        h("p", null, t("driver.brokenNote")),
        h("div.buttons", null, resume),
      );
      return [card, undo];
    }
    const toggle = () => {
      showEarlier = !showEarlier;
      draw();
    };
    const breakDown = async () => {
      if (
        await confirmed(
          t("driver.breakDown"),
          h("p", null, t("driver.breakDownNote")),
          t("driver.breakDown"),
        )
      )
        report({ type: "broke_down" });
    };
    return [
      earlier.length > 0 &&
        button(t("driver.earlier", { n: earlier.length }), toggle, {
          "aria-expanded": showEarlier,
          "data-key": "earlier",
        }),
      earlier.length > 0 &&
        showEarlier &&
        h("section.card", null, earlierCalls(area, earlier, controls)),
      standby && h("p.card.waiting-at", null, standbyText(area, standby)),
      ahead.length
        ? nextCall(area, ahead[0], underWay, controls)
        : h("p.card.empty", null, t(van.shift ? "driver.noMore" : "driver.offDuty")),
      ahead.length > 1 && callList(t("driver.later"), area, ahead.slice(1), ahead[0]),
      van.shift && button(t("driver.breakDown"), breakDown, { "data-key": "breakdown" }),
      undo,
    ];
  }

  /** `reports` are those whose effects this plan may be the first to show. */
  function drawChanges(van, reports) {
    const overdue = van.visits.some(
      ({ reported, moment }) => reported === "departed" && Math.abs(moment - live.now()) <= MINUTE,
    );
    const own = {
      reported: reports
        .map(({ report, undoes }) => (undoes?.report ?? report).request)
        .filter(Boolean),
      setsThePace: reports.length > 0 || overdue,
    };
    notice.show(live.area, changes.compare(`${areaId} ${live.date}`, van, own));
  }

  function draw() {
    const reports = outbox.entries("waiting", "sent");
    outbox.settle(live.askedAt);
    title.textContent = live.area?.vanName(vanId) ?? vanId;
    document.title = `${title.textContent} · Konsai`;
    fill(state, linkState(live));
    drawNotices();
    const van = live.day?.vans.find(({ id }) => id === vanId);
    if (van && live.date === live.today()) drawChanges(van, reports);
    const missing =
      live.online === null ? "link.connecting" : live.day ? "timetable.empty" : "driver.noPlan";
    const content =
      van &&
      (live.date === live.today()
        ? plan(van)
        : van.visits.length && callList(t("driver.planned"), live.area, callsOf(van.visits)));
    fill(body, live.area && dateLine(live), content || h("p.card.empty", null, t(missing)));
  }

  async function leave() {
    const n = outbox.entries("waiting").length;
    if (
      !n ||
      (await confirmed(t("signOut"), h("p", null, t("driver.unsent", { n })), t("signOut")))
    )
      signOut();
  }

  live.addEventListener("change", draw);
  outbox.addEventListener("delivered", () => {
    released().then(draw);
    live.refresh();
  });
  draw();
  const exit = fromOffice
    ? h("a", { href: place.link({ van: null }) }, t("driver.toOffice"))
    : signOutButton(leave);
  const bar = h("header.bar.phone", null, title, h("span.grow"), state, languageButton(restart));
  return [
    bar,
    h("main.driver.stack", null, notice.element, notices, body, h("div.actions", null, exit)),
  ];
}

/** Another date's stops can be read, but only today's can be reported. */
function dateLine(live) {
  const today = live.date === live.today();
  const change = () => live.showDate(today ? addDays(live.date, 1) : null);
  const other = button(t(today ? "date.tomorrow" : "date.today"), change, {
    class: "chip",
    "data-key": "date",
  });
  return h("div.date-line", null, h("p", { class: today && "hint" }, longDate(live.date)), other);
}
