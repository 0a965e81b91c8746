// The rows of an uploaded sheet: what each says, and what will become or has become of it.

import { arrowKeys, button, card, fill, h, stacking, table } from "../core/dom.js";
import { amountsText, categoryName, number, partyText, shortDate } from "../core/format.js";
import { t } from "../core/language.js";
import { viewLink } from "../core/links.js";
import { reasonText } from "../day/details.js";
import { badge } from "../day/marks.js";
import { lineText, remarks } from "./remarks.js";

/** Each outcome's tone. Those that need the clerk come first. */
const TONES = {
  bad: "late",
  rejected: "rejected",
  differs: "rejected",
  pending: "rejected",
  new: "aboard",
  update: "aboard",
  booked: "planned",
  done: "planned",
  same: "",
  past: "",
};
const OUTCOMES = Object.keys(TONES);
const PAGE = 200;

function outcomeOf({ state, decision }) {
  if (decision?.status === "rejected" && state !== "differs") return "rejected";
  return state === "done" && decision ? "booked" : state;
}

export function rowsCard({ rows }, kind, area, taker) {
  const list = h("div.stack");
  const columns = [
    { title: t("upload.line"), cell: (row) => h("span.unbroken", null, lineText(row)) },
    { title: t("upload.outcome"), cell: (row) => outcomeCell(row, area) },
    ...ITEM_COLUMNS[kind](area).map(([title, cell]) => ({
      title: t(title),
      cell: ({ item }) => item && cell(item),
    })),
  ];
  const rank = (row) => 2 * OUTCOMES.indexOf(outcomeOf(row)) + (row.warnings.length ? 0 : 1);
  const sorted = [...rows].sort((a, b) => rank(a) - rank(b));

  function draw(only, most) {
    const chip = (outcome, label, n) =>
      button(`${label} ${number(n)}`, () => draw(outcome, PAGE), {
        class: "chip",
        "aria-pressed": outcome === only,
        "data-key": `only:${outcome}`,
      });
    const having = (outcome) => sorted.filter((row) => outcomeOf(row) === outcome);
    const chips = OUTCOMES.filter((outcome) => having(outcome).length).map((outcome) =>
      chip(outcome, t(`upload.is.${outcome}`), having(outcome).length),
    );
    const shown = only ? having(only) : sorted;
    const more = shown.length - most;
    fill(
      list,
      arrowKeys(h("div.chips", null, chip(null, t("upload.all"), rows.length), chips)),
      taker && having("bad").length > 0 && h("p.banner", null, t("upload.badLeft")),
      stacking(table(t("upload.rows"), columns, shown.slice(0, most))),
      more > 0 && button(t("upload.more", { n: number(more) }), () => draw(only, most + PAGE)),
    );
  }

  if (rows.length) draw(null, PAGE);
  else fill(list, h("p.empty", null, t("upload.noRows")));
  return card(t("upload.rows"), taker, list);
}

function outcomeCell(row, area) {
  const { decision, item } = row;
  const outcome = outcomeOf(row);
  const promise = decision?.status === "accepted" && decision.promised[0];
  const details = [
    promise && `${area.vanName(decision.vehicle)} ${span(promise, area)}`,
    decision?.status === "cancelled" && t("state.cancelled"),
    decision?.reason && reasonText(decision, item.legs.length),
    outcome === "differs" && t("upload.differs"),
  ];
  const link =
    decision && viewLink(t("upload.open"), "day", { date: decision.date, booking: item.id });
  return h(
    "div.upload-outcome",
    null,
    h("div", null, badge(TONES[outcome], t(`upload.is.${outcome}`)), " ", link),
    details.filter(Boolean).map((text) => h("small", null, text)),
    remarks(row.faults, "fault"),
    remarks(row.warnings, "warning"),
  );
}

function span({ earliest, latest }, area) {
  return [earliest, latest]
    .map((time) => (time ? area.time.clock(Date.parse(time)) : ""))
    .join("–");
}

function times([out, back], area) {
  const windows = [
    ["upload.pickup", out.pickup],
    ["upload.dropoff", out.dropoff],
    ["upload.return", back?.pickup],
  ].filter(([, window]) => window);
  const stay = back?.min_stay_s && t("upload.stay", { n: back.min_stay_s / 60 });
  const lines = [...windows.map(([text, window]) => t(text, { span: span(window, area) })), stay];
  return lines.filter(Boolean).map((line) => h("div.unbroken", null, line));
}

function dateOf([{ pickup, dropoff }], area) {
  const [first] = Object.values(pickup ?? dropoff);
  return h("span.unbroken", null, shortDate(area.time.serviceDate(Date.parse(first))));
}

const small = (...texts) => texts.filter(Boolean).map((text) => h("small", null, text));

const ITEM_COLUMNS = {
  bookings: (area) => [
    ["upload.date", ({ legs }) => dateOf(legs, area)],
    ["upload.times", ({ legs }) => times(legs, area)],
    [
      "upload.trip",
      ({ legs: [out, back] }) =>
        [out.from, out.to].map((id) => area.stops.name(id)).join(back ? " ⇄ " : " → "),
    ],
    [
      "upload.load",
      ({ kind, load, party, rider, vehicle }) => [
        load || !rider
          ? amountsText(load ?? { [kind === "parcel" ? "parcel" : "seat"]: 1 })
          : t("upload.asRegistered"),
        small(party && partyText(party), vehicle && area.vanName(vehicle)),
      ],
    ],
    [
      "upload.who",
      ({ contact, rider, note }) => [
        contact ?? rider,
        small(rider && t("upload.registered"), note),
      ],
    ],
  ],
  riders: (area) => [
    ["upload.column.name", ({ name, kana }) => [name, small(kana)]],
    ["upload.column.phone", ({ phone }) => phone],
    ["upload.column.home", ({ home }) => home && area.stops.name(home)],
    [
      "upload.load",
      ({ load, category }) => [
        load && amountsText(load),
        small(category && categoryName(category)),
      ],
    ],
    ["upload.column.note", ({ note }) => note],
  ],
  stops: () => [
    ["upload.column.name", ({ id, name, aliases }) => [name ?? id, small(aliases?.join(" · "))]],
    ["upload.position", ({ lat, lon }) => `${lat}, ${lon}`],
    ["upload.column.house", ({ house }) => house && t("upload.private")],
  ],
};
