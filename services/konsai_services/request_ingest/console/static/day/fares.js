// A day's money: totals, each van's and each kind's balance, and each request's fare and signal.

import { button, card, h, table } from "../core/dom.js";
import { kilometres, number, signed } from "../core/format.js";
import { t } from "../core/language.js";
import { bookingLink } from "./booking-list.js";
import { downloadCsv } from "./csv.js";
import { csvRows, refundOf } from "./request-rows.js";
import { badge, figures, kindMark } from "./marks.js";

const BALANCE = ["cost", "takings", "subsidy"];

const isListed = (priced) => priced.some(({ fare }) => fare.list_price !== undefined);

export function faresOf(day, open) {
  const { accounts, area } = day;
  const priced = day.bookings.filter((booking) => booking.fare);
  const exportCsv = () => downloadCsv(`${area.outline.id}-${day.date}-fares.csv`, csvRows(day));
  const exporting = button(t("fares.export"), exportCsv, { "data-key": "export" });
  if (!accounts || !(priced.length || accounts.routes.length)) {
    const why = t(day.summary.accepted && !accounts ? "fares.pending" : "fares.none");
    return card(t("fares.each"), day.bookings.length > 0 && exporting, h("p.empty", null, why));
  }
  const badly = new Set(accounts.pools_badly);
  const totals = figures([
    ...BALANCE.map((name) => [t(`fares.${name}`), area.money.text(accounts.total[name])]),
    accounts.unshared && [t("fares.unshared"), area.money.text(accounts.unshared)],
    [t("fares.poolsBadly"), number(badly.size)],
  ]);
  const vans = accounts.routes.map((route) => [
    [area.vanName(route.vehicle), h("small", null, kilometres(route.distance_m))],
    route,
  ]);
  const kinds = ["passenger", "parcel"].map((kind) => [
    [kindMark(kind), t(`kind.${kind}`)],
    accounts.kinds[kind],
  ]);
  return [
    totals,
    h(
      "div.pair",
      null,
      balances("fares.byVan", "van", vans, area),
      balances("fares.byKind", "kind", kinds, area),
    ),
    card(
      t("fares.each"),
      exporting,
      h("p.hint.lead", null, isListed(priced) && `${t("fares.listed")} `, t("fares.legend")),
      fareTable(day, priced, badly, open),
    ),
  ];
}

function balances(title, heading, rows, area) {
  const amount = (name) => ({
    title: t(`fares.${name}`),
    number: true,
    cell: ([, row]) => area.money.text(row[name]),
  });
  const columns = [
    { title: t(heading), cell: ([name]) => name },
    { title: t("fares.count"), number: true, cell: ([, row]) => number(row.requests) },
    ...BALANCE.map(amount),
  ];
  return card(t(title), null, table(t(title), columns, rows));
}

function fareTable({ area }, priced, badly, open) {
  const money = area.money.text;
  const strongest = priced.reduce((most, { fare }) => Math.max(most, Math.abs(fare.signal)), 1);
  const signal = ({ fare }) => {
    const bar = h("i", {
      class: fare.signal < 0 && "below",
      style: { width: `${(50 * Math.abs(fare.signal)) / strongest}%` },
    });
    return [
      h("span.signal", null, bar),
      h(
        "span",
        { style: { display: "inline-block", "min-width": "5.5em" } },
        `${signed(fare.signal)} m`,
      ),
    ];
  };
  const share = ({ fare }) => [
    money(fare.share),
    fare.method !== "exact" && h("small", null, `${t("fares.sampled")} ±${money(fare.error)}`),
  ];
  const columns = [
    {
      title: t("request"),
      cell: (booking) => [
        bookingLink(booking, open, "fare"),
        h("small", null, `${area.time.clock(booking.moment)} ${booking.journey}`),
      ],
    },
    { title: t("van"), cell: (booking) => h("span.unbroken", null, booking.vanText) },
    { title: t("fares.alone"), number: true, cell: ({ fare }) => money(fare.alone) },
    { title: t("fares.share"), number: true, cell: share },
    { title: t("quote"), number: true, cell: ({ decision }) => money(decision.quote) },
    { title: t("fare"), number: true, cell: ({ fare }) => h("b", null, money(fare.fare)) },
    priced.some((booking) => refundOf(booking) > 0) && {
      title: t("fares.refund"),
      number: true,
      cell: (booking) => refundOf(booking) > 0 && money(refundOf(booking)),
    },
    { title: t("signal"), number: true, cell: signal },
    {
      title: t("fares.pooling"),
      cell: ({ id }) => badly.has(id) && badge("pools-badly", t("fares.poolsBadly")),
    },
  ];
  return table(t("fares.each"), columns.filter(Boolean), priced);
}
