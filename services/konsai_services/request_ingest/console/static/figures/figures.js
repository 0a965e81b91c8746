// A month's or a year's figures, to read, to print and to save as a workbook.

import { explain, get, getFile } from "../core/api.js";
import { button, card, fill, h, select, table } from "../core/dom.js";
import { kilometres, number, shortDate } from "../core/format.js";
import { language, t } from "../core/language.js";
import { goTo, viewLink } from "../core/links.js";
import { addDays, validDate } from "../core/times.js";
import { download } from "../day/csv.js";
import { figures } from "../day/marks.js";
import { fetched } from "./fetched.js";
import { printButton } from "./paper.js";
import { monthName, Period } from "./period.js";
import { plot } from "./plot.js";

const HEADLINE = ["passengers", "parcels", "vehicle_distance_m", "takings", "cost", "on_time"];
const [LEAST_PLOT_WIDTH, MOST_PLOT_WIDTH] = [320, 1000];

export function figuresView(live) {
  let period = new Period("month", live.today());
  const [report, fault] = [h("div.report"), h("p.fault", { role: "alert" })];
  const statistics = fetched((query) => get(`${live.route}/statistics?${query}`), draw);
  const show = (kind, date) => goTo("figures", { period: kind, of: date });
  const kinds = select(
    Period.KINDS.map((kind) => [kind, t(`figures.period.${kind}`)]),
    period.kind,
    {
      "aria-label": t("figures.period"),
      onchange: () => show(kinds.value, period.holds(live.today()) ? live.today() : period.from),
    },
  );
  const step = (sign, label, date) =>
    button(sign, () => show(period.kind, date()), { "aria-label": label, title: label });
  const tools = h(
    "div.paper-tools",
    null,
    kinds,
    step("‹", t("figures.previous"), () => addDays(period.from, -1)),
    step("›", t("figures.next"), () => addDays(period.to, 1)),
    h("div.actions", null, button(t("figures.workbook"), saveWorkbook), printButton()),
  );

  async function saveWorkbook() {
    const { query, from, to } = period;
    try {
      const workbook = await getFile(`${live.route}/statistics.xlsx?${query}&language=${language}`);
      download(`${live.id}_${from}_${to}.xlsx`, workbook);
    } catch (error) {
      fault.textContent = explain(error);
    }
  }

  function draw() {
    const answer = statistics.of(period.query);
    const width = Math.min(MOST_PLOT_WIDTH, Math.max(LEAST_PLOT_WIDTH, innerWidth - 60));
    fault.textContent = answer.fault ?? "";
    kinds.value = period.kind;
    fill(
      report,
      h("h1", null, t("figures.heading", { period: period.title }), " ", h("small", null, live.id)),
      answer.value && reportOf(live.area, period, answer.value, width),
    );
  }

  function update() {
    draw();
    statistics.refresh(period.query);
  }

  return {
    element: h("div.paper", null, tools, fault, report),
    update,
    open(details) {
      const date = validDate(details.of);
      if (date && Period.KINDS.includes(details.period)) period = new Period(details.period, date);
      update();
    },
  };
}

/** How each figure is written, in the order of the tables' columns. */
const formats = ({ money }) => ({
  passengers: number,
  parcels: number,
  vehicle_distance_m: kilometres,
  loaded_distance_m: kilometres,
  takings: money.text,
  cost: money.text,
  rejected: number,
  cancelled: number,
  no_shows: number,
  on_time: (part) =>
    part === null ? "–" : number(part, { style: "percent", maximumFractionDigits: 1 }),
});

function reportOf(area, period, { total, days, months, vehicles, fares_pending }, width) {
  if (!days.length) return h("p.card.empty", null, t("figures.none"));
  const written = formats(area);
  const totals = { ...total, label: t("figures.total") };
  const tableOf = (title, heading, rows) => {
    const columns = Object.entries(written).map(([name, text]) => ({
      title: t(`figure.${name}`),
      number: true,
      // A request that was refused had no van.
      cell: (row) => (name === "rejected" && "vehicle" in row ? "–" : text(row[name])),
    }));
    const first = { title: heading, cell: (row) => row.label };
    const marked = (row) => ({ class: row === totals && "total" });
    return card(title, null, table(title, [first, ...columns], [...rows, totals], marked));
  };
  const byDay = period.kind === "month";
  const parts = byDay ? days : months.map((month) => ({ ...month, date: `${month.month}-01` }));
  const name = byDay ? shortDate : monthName;
  const link = ({ date }) =>
    byDay ? name(date) : viewLink(name(date), "figures", { period: "month", of: date });
  const bar = (date) => ({
    passengers: 0,
    parcels: 0,
    ...parts.find((part) => part.date === date),
    title: name(date),
    label: byDay ? String(Number(date.slice(8))) : monthName(date, { month: "short" }),
  });
  return [
    fares_pending && h("p.hint", null, t("figures.pending")),
    figures(HEADLINE.map((figure) => [t(`figure.${figure}`), written[figure](total[figure])])),
    h("div.card", null, plot(period.steps.map(bar), width)),
    tableOf(
      t("figures.byVan"),
      t("van"),
      vehicles.map((van) => ({ ...van, label: area.vanName(van.vehicle) })),
    ),
    tableOf(
      t(byDay ? "figures.byDay" : "figures.byMonth"),
      t(byDay ? "date" : "figures.period.month"),
      parts.map((part) => ({ ...part, label: link(part) })),
    ),
    h("p.hint", null, `${t("figures.legend")} ${t("paper.notOfficial")}`),
  ];
}
