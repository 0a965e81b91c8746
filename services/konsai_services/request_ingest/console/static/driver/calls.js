// The cards of the driver's page: the next stop with its buttons, and the stops after it.

import { confirmed, openDialog } from "../core/dialog.js";
import { button, h } from "../core/dom.js";
import { partyText } from "../core/format.js";
import { t } from "../core/language.js";
import { hasPosition } from "../core/stops.js";
import { MINUTE } from "../core/times.js";
import { badge, kindMark, lateBadges } from "../day/marks.js";
import { naming } from "./run.js";

const SURPRISINGLY_EARLY = 30 * MINUTE;
// After a shorter stop than this, the van simply drives on.
const A_WAIT = 5 * MINUTE;
const DELAYS = [5, 10, 15, 20, 30, 60];

const deed = ({ purpose, booking }) =>
  booking && ["pickup", "dropoff"].includes(purpose)
    ? t(`driver.${purpose}.${booking.kind}`)
    : t(`action.${purpose}`);

const riderName = ({ request, name }) => request.rider_name ?? name;

const keyOf = ({ action, leg, request }) => `${action}:${leg}:${request}`;

function place(area, [first]) {
  const stop = area.outline.stops.find(({ id }) => id === first.stop);
  return h(
    "div.place",
    null,
    first.time && h("time", { datetime: first.time }, area.time.clock(first.moment)),
    h("h3", null, area.stops.name(first.stop)),
    stop?.house &&
      hasPosition(stop) &&
      h("a", { href: `geo:${stop.lat},${stop.lon}` }, t("driver.map")),
  );
}

function who(visit) {
  const { booking } = visit;
  const name = booking && [
    h("b", null, kindMark(booking.kind), riderName(booking)),
    h(
      "span.hint",
      null,
      [booking.loadText, partyText(booking.request.party ?? {})].filter(Boolean).join(" · "),
    ),
  ];
  const late = visit.action !== "skipped" && lateBadges(visit.progress);
  return h("div.who", null, badge(visit.request && visit.purpose, deed(visit)), name, late);
}

function phoneLink({ request, phone }) {
  const number = (request.rider_phone ?? phone)?.normalize("NFKC");
  const digits = number?.replace(/[^+\d]/g, "");
  return digits && h("a.ring", { href: `tel:${digits}` }, t("driver.call", { number }));
}

/** The booking's own note, and the one in its rider's record. */
function notes(booking) {
  const texts = new Set([booking?.note, booking?.request.rider_note].filter(Boolean));
  return [...texts].map((text) => h("p.note", null, text));
}

function fareToCollect({ action, booking, leg }) {
  const amount = action === "pickup" ? booking?.decision.collect?.[leg] : undefined;
  if (amount === undefined || amount === null) return null;
  const fare = booking.area.money.text(amount);
  return h("p.collect", null, t(amount ? "driver.collect" : "driver.free", { fare }));
}

/** When to set off for a call, unless the van is there already. With `now`, how soon that is. */
function leaving(area, [first], now) {
  const moment = Date.parse(first.leave_at);
  if (!(moment < first.moment)) return null;
  const time = area.time.clock(moment);
  if (!now) return h("p.leave", null, t("driver.leaveAt", { time }));
  const n = Math.floor(moment / MINUTE) - Math.floor(now / MINUTE);
  const text = n <= 0 ? "driver.leaveNow" : n < 60 ? "driver.leaveIn" : "driver.leaveAt";
  return h("p.leave", { class: n <= 0 && "now" }, t(text, { time, n }));
}

/** A visit with its buttons. report(fields) files a report; `resting` holds the buttons off. */
function visitCard(visit, { report, resting, now }) {
  const { booking } = visit;
  const served = async () => {
    const early =
      visit.moment - now > SURPRISINGLY_EARLY &&
      h("p", null, t("driver.earlyQuestion", { n: Math.round((visit.moment - now) / MINUTE) }));
    if (!early || (await confirmed(t("driver.served"), early, t("driver.served"))))
      report({ type: "served", ...naming(visit) });
  };
  const big = (name, tone, onclick) =>
    button(t(`driver.${name}`), onclick, {
      class: tone,
      "aria-disabled": resting,
      "data-key": `${name}:${keyOf(visit)}`,
    });
  const nobodyThere = (name, type) =>
    big(name, "", async () => {
      const due = visit.moment > now && { time: booking.area.time.clock(visit.moment) };
      const question = [
        h("p", null, t(`driver.${name}Question`, { name: riderName(booking) })),
        due && h("p.banner", null, t("driver.notDueYet", due)),
        phoneLink(booking),
      ];
      if (await confirmed(t(`driver.${name}`), question, t(`driver.${name}`)))
        report({ type, ...naming(visit) });
    });
  const delivery = visit.purpose === "dropoff" && booking?.kind === "parcel";
  const onward =
    visit.action === "pickup" &&
    booking &&
    t("driver.boundFor", { stop: booking.area.stops.name(booking.request.legs[visit.leg].to) });
  return h(
    "li.visit",
    { "aria-label": [deed(visit), booking?.name].filter(Boolean).join(": ") },
    who(visit),
    booking && h("p.onward", null, h("span", null, onward), phoneLink(booking)),
    fareToCollect(visit),
    notes(booking),
    h(
      "div.buttons",
      null,
      big(visit.action === "standby" ? "arrived" : "served", "primary", served),
      visit.action === "pickup" && nobodyThere("noShow", "no_show"),
      delivery && nobodyThere("nobodyHome", "undelivered"),
    ),
  );
}

export function nextCall(area, call, underWay, controls) {
  const { report, resting } = controls;
  const depart = () => underWay || report({ type: "departed", ...naming(call[0]) });
  const departed = button(t(underWay ? "driver.underWay" : "driver.departed"), depart, {
    class: underWay ? "under-way" : "go",
    "aria-disabled": resting || underWay,
    "data-key": "departed",
  });
  const delayed = button(t("driver.delayed"), () => askDelay(call[0], report), {
    class: "warn",
    "data-key": "delayed",
  });
  return h(
    "section.card.next",
    { "aria-label": t("driver.next") },
    h("h2", { tabindex: -1, "data-key": "next" }, t("driver.next")),
    place(area, call),
    !underWay && leaving(area, call, controls.now),
    h("div.buttons", null, departed, delayed),
    h(
      "ul",
      null,
      call.map((visit) => visitCard(visit, controls)),
    ),
  );
}

function askDelay(visit, report) {
  const choice = (n) =>
    button(t("minutes", { n }), () => {
      dialog.close();
      report({ type: "delayed", delay_s: n * 60, ...naming(visit) });
    });
  const dialog = openDialog(t("driver.howLate"), h("div.buttons.delays", null, DELAYS.map(choice)));
}

/** The last report, with the button that takes it back. `booking` is the one that it names. */
export function undoLine(area, { type, time }, booking, undo, resting) {
  const about = [t(`report.${type}`), booking && riderName(booking), area.time.clock(time)];
  const report = about.filter(Boolean).join(" · ");
  return h(
    "div.undo",
    null,
    h("p.hint", null, t("driver.lastReport", { report })),
    button(t("driver.undo"), undo, { "aria-disabled": resting, "data-key": "undo" }),
  );
}

/** `previous` is the call before the first of these, if there is one. */
export function callList(title, area, calls, previous) {
  const brief = (visit) => [who(visit), visit.action === "pickup" && notes(visit.booking)];
  const waitsFor = ([first], before) =>
    !before || Date.parse(first.leave_at) - before.at(-1).moment >= A_WAIT;
  const item = (call, i) =>
    h(
      "li.call",
      null,
      place(area, call),
      waitsFor(call, calls[i - 1] ?? previous) && leaving(area, call),
      call.map(brief),
    );
  return h(
    "section.card",
    { "aria-label": title },
    h("h2", null, title),
    h("ol", null, calls.map(item)),
  );
}

/** Stops that the plan has passed with no report. They can still be reported. */
export function earlierCalls(area, calls, controls) {
  const item = (call) =>
    h(
      "li.call",
      null,
      place(area, call),
      h(
        "ul",
        null,
        call.map((visit) => visitCard(visit, controls)),
      ),
    );
  return h("ol", null, calls.map(item));
}
