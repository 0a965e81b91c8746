// Each van's run sheet: every call of its day, with all that the driver needs, on A4.

import { fill, h } from "../core/dom.js";
import { capacityName, inOrder, kilometres, longDate, partyText } from "../core/format.js";
import { t } from "../core/language.js";
import { driversOn } from "./drivers.js";
import { fetched } from "./fetched.js";
import { pagedTable, particulars, vanChoice } from "./paper.js";

export function runSheetsView(live) {
  const sheets = h("div.sheets");
  const choice = vanChoice(live, draw);
  const drivers = fetched((date) => driversOn(live, date), draw);

  function draw() {
    const vans = live.day?.vans.filter((van) => van.visits.length) ?? [];
    choice.update(vans.map((van) => van.id));
    const names = drivers.of(live.date).value ?? {};
    const sheet = (van) =>
      runSheet(live, van, Object.hasOwn(names, van.id) ? names[van.id] : undefined);
    fill(
      sheets,
      vans.filter((van) => choice.shows(van.id)).map(sheet),
      live.day && !vans.length && h("p.card.empty", null, t("sheet.none")),
    );
  }

  return {
    element: h("div.paper", null, choice.element, sheets),
    open: ({ vehicle }) => choice.choose(vehicle),
    update() {
      draw();
      drivers.refresh(live.date);
    },
  };
}

const toCollect = ({ action, booking, leg }) =>
  action === "pickup" ? booking?.decision.collect?.[leg] : undefined;

function runSheet(live, van, driver) {
  const { area, date } = live.day;
  const amounts = van.visits.map(toCollect).filter((amount) => amount !== undefined);
  const name = area.vanName(van.id);
  const now = live.now();
  const heading = [
    h("h2", null, t("sheet.title", { van: name, date: longDate(date) })),
    particulars([
      [t("paper.driver"), driver],
      [t("sheet.calls"), van.visits.length],
      [t("figure.vehicle_distance_m"), kilometres(van.metres)],
      amounts.length && [t("sheet.total"), area.money.text(amounts.reduce((a, b) => a + b))],
      now !== null && [
        t("sheet.asOf"),
        `${longDate(area.time.serviceDate(now))} ${area.time.clock(now)}`,
      ],
    ]),
  ];
  const columns = [
    { title: t("sheet.number"), cell: (visit) => van.visits.indexOf(visit) + 1 },
    { title: t("time"), cell: (visit) => timeOf(area, visit) },
    { title: t("stop"), cell: (visit) => placeOf(area, visit) },
    { title: t("visit.what"), cell: (visit) => actionOf(visit) },
    { title: t("contact"), cell: ({ booking }) => booking && contactOf(booking) },
    {
      title: t("sheet.load"),
      cell: ({ booking, action }) => action !== "skipped" && loadOf(booking),
    },
    amounts.length && { title: t("sheet.collect"), number: true, cell: (v) => collectOf(area, v) },
    { title: t("note"), cell: ({ booking }) => booking && notesOf(booking) },
    { title: t("sheet.done"), cell: () => h("span.tick-box") },
  ].filter(Boolean);
  const label = t("sheet.label", { van: name });
  const rows = pagedTable(label, heading, columns, van.visits, ({ action }) => ({ class: action }));
  return h("section.card.sheet.run-sheet", null, rows);
}

function timeOf({ time }, { action, booking, leg, moment, leave_at }) {
  const leaves = leave_at && time.clock(Date.parse(leave_at));
  const deadline = action === "dropoff" && booking?.request.legs[leg].dropoff?.latest;
  const promise =
    action === "pickup" && booking?.kind === "passenger" && booking.decision.promised[leg];
  const told = promise && time.span(Date.parse(promise.earliest), Date.parse(promise.latest));
  const line = (key, at) => h("small.unbroken", null, t(key, { time: at }));
  return [
    h("b", null, time.clock(moment)),
    leaves && leaves !== time.clock(moment) && line("leaveAt", leaves),
    told && told !== time.clock(moment) && line("sheet.told", told),
    deadline && line("sheet.deadline", time.clock(Date.parse(deadline))),
  ];
}

function placeOf({ stops }, { action, booking, leg, stop }) {
  const onTo = action === "pickup" && booking?.request.legs[leg].to;
  return [h("b", null, stops.name(stop)), onTo && h("small", null, `→ ${stops.name(onTo)}`)];
}

function actionOf({ purpose, booking, progress }) {
  const moves = booking && ["pickup", "dropoff"].includes(purpose);
  return [
    moves ? h("div", null, t(`paper.${booking.kind}.${purpose}`)) : t(`action.${purpose}`),
    purpose === "skipped" && progress.state && h("small", null, t(`state.${progress.state}`)),
  ];
}

/** A telephone number is kept on one line. A rider's booking may name someone else to ring. */
function contactOf({ name, phone, request }) {
  const told = [...new Set([name, request.contact?.trim()])].filter(Boolean);
  const words = told.map((text) => text.replace(phone ?? "", "").trim()).filter(Boolean);
  return [h("span.as-typed", null, [...new Set(words)].join("\n")), phone && h("div", null, phone)];
}

function notesOf({ request }) {
  const notes = new Set([request.note, request.rider_note].filter(Boolean));
  return h("span.as-typed", null, [...notes].join("\n"));
}

/** Anything but seats and parcels needs preparing for, so it stands out. */
function loadOf(booking) {
  if (!booking) return null;
  const amount = ([name, n]) =>
    h(
      ["seat", "parcel"].includes(name) ? "div" : "div.special",
      null,
      `${capacityName(name)} ${n}`,
    );
  const { party } = booking.request;
  return [inOrder(booking.load).map(amount), party && h("small", null, partyText(party))];
}

function collectOf({ money }, visit) {
  const amount = toCollect(visit);
  return amount !== undefined && h("b", null, amount ? money.text(amount) : t("sheet.free"));
}
