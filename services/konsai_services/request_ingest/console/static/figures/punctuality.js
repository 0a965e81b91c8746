// Punctuality by week, and the travel times that the drivers' reports propose.

import { get } from "../core/api.js";
import { button, card, fill, h, table } from "../core/dom.js";
import { longDate, number } from "../core/format.js";
import { t } from "../core/language.js";
import { addDays } from "../core/times.js";
import { outcomeLine, sendChange } from "../office/area-change.js";
import { fetched } from "./fetched.js";
import { percent, trend } from "./trend.js";

const [LEAST_PLOT_WIDTH, MOST_PLOT_WIDTH] = [300, 540];

export function punctualityView(live) {
  const [report, fault, outcome] = [h("div.report"), h("p.fault", { role: "alert" }), outcomeLine()];
  const route = `${live.route}/punctuality`;
  const findings = fetched(() => get(route), draw);
  let [version, accepting] = [null, false];

  async function accept(proposal) {
    if (accepting) return;
    accepting = true;
    outcome.tell(await sendChange(live, "POST", `${route}/accept`, proposal));
    accepting = false;
  }

  function draw() {
    const { value, fault: message } = findings.of(live.id);
    fault.textContent = message ?? "";
    fill(
      report,
      h("h1", null, t("view.punctuality")),
      value
        ? [
            card(t("punctuality.proposal"), null, proposed(live.area, value, accept), outcome.element),
            weekly(live.area, value.weeks),
          ]
        : !message && h("p.hint", null, t("punctuality.loading")),
    );
  }

  function open() {
    version = live.area.outline.version;
    draw();
    findings.refresh(live.id);
  }

  return {
    element: h("div.paper", null, fault, report),
    open,
    // Working it out takes a moment, and one more report changes little.
    update: () => version !== live.area.outline.version && open(),
  };
}

function proposed({ outline, stops }, { proposal, drives, drives_needed }, accept) {
  if (!proposal) {
    return [
      h("p", null, t("punctuality.needed", { n: drives_needed, drives })),
      h("p.hint", null, t("punctuality.how")),
    ];
  }
  const setting = (name) => [t(`punctuality.${name}`), percent(outline[name]), percent(proposal[name])];
  const slowEnds = (slow) => {
    const stop = outline.stops.find(({ id }) => id === slow.stop) ?? {};
    return ["approach_s", "exit_s"]
      .filter((end) => slow[end] || stop[end])
      .map((end) => [
        t(`punctuality.${end}`, { stop: stops.name(slow.stop) }),
        added(stop[end]),
        added(slow[end]),
      ]);
  };
  const rows = [
    ...["travel_factor", "travel_spread"].map(setting),
    ...proposal.slow_stops.flatMap(slowEnds),
  ];
  const columns = ["setting", "now", "proposed"].map((name, i) => ({
    title: t(`punctuality.${name}`),
    number: i > 0,
    cell: (row) => row[i],
  }));
  const press = { class: "primary", "data-key": "accept" };
  return h(
    "div.stack.proposal",
    null,
    h(
      "p",
      null,
      t(proposal.differs ? "punctuality.differs" : "punctuality.agrees", { drives: number(drives) }),
    ),
    table(t("punctuality.proposal"), columns, rows),
    proposal.mistimed > 0 &&
      h("p.hint", null, t("punctuality.mistimed", { part: percent(proposal.mistimed) })),
    proposal.differs && [
      h("div.actions", null, button(t("punctuality.accept"), () => accept(proposal), press)),
      h("p.hint", null, t("punctuality.acceptHint")),
    ],
  );
}

function added(seconds) {
  if (!seconds) return "–";
  return `+${t("minutes", { n: number(seconds / 60, { maximumFractionDigits: 2 }) })}`;
}

function weekly({ outline }, weeks) {
  if (!weeks.length) return h("p.card.empty", null, t("punctuality.none"));
  const mondays = [weeks[0].week];
  while (mondays.at(-1) < weeks.at(-1).week) mondays.push(addDays(mondays.at(-1), 7));
  const width = Math.min(MOST_PLOT_WIDTH, Math.max(LEAST_PLOT_WIDTH, innerWidth - 60));
  const plotOf = (name, aim) => {
    const title = t(`punctuality.plot.${name}`);
    const points = mondays.map((monday) => ({
      label: t("punctuality.monthDay", { month: +monday.slice(5, 7), day: +monday.slice(8) }),
      title: longDate(monday),
      value: weeks.find(({ week }) => week === monday)?.[name] ?? null,
    }));
    const hint = h("p.hint", null, t(`punctuality.hint.${name}`));
    return card(title, null, trend(title, points, aim, width), hint);
  };
  const column = (name, text) => ({
    title: t(`punctuality.column.${name}`),
    number: name !== "week",
    cell: (week) => text(week[name]),
  });
  const columns = [
    column("week", longDate),
    column("on_time", percent),
    column("reported_pickups", number),
    column("travel_factor", percent),
    column("drives", number),
  ];
  const title = t("punctuality.byWeek");
  return [
    h("div.trends", null, plotOf("on_time", 1), plotOf("travel_factor", outline.travel_factor)),
    card(title, null, table(title, columns, [...weeks].reverse())),
  ];
}
