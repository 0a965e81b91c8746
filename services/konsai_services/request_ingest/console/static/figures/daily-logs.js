// Each van's daily log: its driver, where and when it started and ended, its calls and distance.

import { explain, get } from "../core/api.js";
import { openDialog } from "../core/dialog.js";
import { button, field, fill, h } from "../core/dom.js";
import { kilometres, longDate, minutes, number } from "../core/format.js";
import { t } from "../core/language.js";
import { setDriverOn, setUsualDriver } from "./drivers.js";
import { fetched } from "./fetched.js";
import { pagedTable, particulars, vanChoice } from "./paper.js";

export function dailyLogsView(live) {
  const sheets = h("div.sheets");
  const choice = vanChoice(live, draw);
  const logs = fetched((date) => get(`${live.route}/days/${date}/logs`), draw);

  function draw() {
    const { value, fault } = logs.of(live.date);
    if (value) choice.update(value.logs.map((log) => log.vehicle));
    const sheet = (log) => dailyLog(live, log, () => askForDriver(live, log, logs.refresh));
    fill(
      sheets,
      fault && h("p.fault", { role: "alert" }, fault),
      value?.fares_pending && h("p.hint", null, t("figures.pending")),
      value?.logs.filter((log) => choice.shows(log.vehicle)).map(sheet),
      value?.logs.length === 0 && h("p.card.empty", null, t("log.none")),
    );
  }

  return {
    element: h("div.paper", null, choice.element, sheets),
    open: ({ vehicle }) => choice.choose(vehicle),
    update() {
      draw();
      logs.refresh(live.date);
    },
  };
}

function dailyLog({ area, date }, log, editDriver) {
  const name = area.vanName(log.vehicle);
  const clock = ({ time, reported }) =>
    area.time.clock(Date.parse(time)) + (reported === false ? " *" : "");
  const where = (moment) => `${area.stops.name(moment.stop)} ${clock(moment)}`;
  const { figures } = log;
  const heading = [
    h("h2", null, t("log.title", { van: name, date: longDate(date) })),
    button(t("log.setDriver"), editDriver, { "data-key": `driver:${log.vehicle}` }),
    particulars([
      [t("paper.driver"), log.driver],
      [t("log.started"), where(log.started)],
      [t("log.ended"), log.ended ? where(log.ended) : t("log.stillOut")],
      [t("figure.vehicle_distance_m"), kilometres(figures.vehicle_distance_m)],
      [t("figure.loaded_distance_m"), kilometres(figures.loaded_distance_m)],
      [t("figure.passengers"), number(figures.passengers)],
      [t("figure.parcels"), number(figures.parcels)],
      log.collected !== undefined && [t("preview.quote"), area.money.text(log.collected)],
      [t("figure.takings"), area.money.text(figures.takings)],
    ]),
  ];
  const action = ({ action, people, parcels }) =>
    t(
      people || parcels ? `paper.${people ? "passenger" : "parcel"}.${action}` : `action.${action}`,
    );
  const count = (title, name) => ({ title, number: true, cell: (call) => call[name] || "" });
  const columns = [
    { title: t("time"), cell: (call) => h("span.unbroken", null, clock(call)) },
    { title: t("stop"), cell: (call) => area.stops.name(call.stop) },
    { title: t("visit.what"), cell: action },
    count(t("fares.people"), "people"),
    count(t("figure.parcels"), "parcels"),
    { title: t("log.driven"), number: true, cell: (call) => kilometres(call.distance_m) },
  ];
  const incident = (each) =>
    h("li", null, `${clock(each)} ${t(`log.${each.type}`, { by: minutes(each.delay_s ?? 0) })}`);
  return h(
    "section.card.sheet",
    null,
    pagedTable(t("log.label", { van: name }), heading, columns, log.calls),
    log.incidents.length > 0 && [
      h("h3", null, t("log.incidents")),
      h("ul", null, log.incidents.map(incident)),
    ],
    h("p.hint", null, `${t("log.legend")} ${t("paper.notOfficial")}`),
  );
}

function askForDriver(live, log, saved) {
  const { date } = live;
  const name = h("input", { value: log.driver ?? "", maxlength: 200, autofocus: true });
  const usual = h("input", { type: "checkbox" });
  const fault = h("p.fault", { role: "alert" });
  async function onsubmit(event) {
    event.preventDefault();
    try {
      if (usual.checked) await setUsualDriver(live, log.vehicle, name.value);
      await setDriverOn(live, date, log.vehicle, name.value);
      form.closest("dialog").close();
      saved();
    } catch (error) {
      fault.textContent = explain(error);
    }
  }
  const form = h(
    "form.stack",
    { onsubmit },
    field(t("paper.driver"), name),
    h("label", null, usual, " ", t("log.usual")),
    fault,
    h("div.actions", null, h("button.primary", null, t("save"))),
  );
  openDialog(t("log.title", { van: live.area.vanName(log.vehicle), date: longDate(date) }), form);
}
