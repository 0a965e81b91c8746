// The steps of starting an area. Each is { element, finish() }. `finish` puts what was entered into
// `progress`, where `area` is the draft, or else gives the words for what is wrong.

import { ApiError, call } from "../core/api.js";
import { button, field, fill, h, select } from "../core/dom.js";
import { translated } from "../core/faults.js";
import { currency } from "../core/format.js";
import { t } from "../core/language.js";
import { StopNames } from "../core/stops.js";
import { FieldFault } from "../office/draft.js";
import { vanFields } from "../office/van-editor.js";
import { WEEK } from "../office/van-parts.js";
import { stopsTable } from "./positions.js";

const NAMES_SHOWN = 5;

export function stopsStep(progress, me) {
  const kept = (name) => ({
    value: progress[name],
    oninput: ({ target }) => (progress[name] = target.value),
  });
  const name = h("input", { ...kept("name"), maxlength: 60, autocomplete: "off" });
  const zones = Intl.supportedValuesOf("timeZone").map((zone) => [zone, zone]);
  const zone = select([["", t("start.zoneFromStops")], ...zones], "", kept("timezone"));
  const typed = h("textarea", {
    ...kept("typed"),
    rows: 6,
    placeholder: t("start.typedExample"),
    spellcheck: "false",
  });
  const typedField = field(t("start.typed"), typed, t("start.typedHint"));
  const chosen = h("div.title-line");
  const file = h("input", {
    type: "file",
    accept: ".csv,.tsv,.txt,.xlsx,.zip",
    onchange: () => choose(file.files[0] ?? null),
  });
  const fileField = field(t("start.file"), file, t("start.fileHint"));
  const timetable = h("input", { type: "checkbox", checked: true });
  const timetableField = h("label.choice", null, timetable, t("start.timetable"));

  function choose(one) {
    progress.file = one;
    typedField.hidden = fileField.hidden = Boolean(one);
    chosen.hidden = !one;
    const drop = () => {
      file.value = "";
      choose(null);
    };
    timetableField.hidden = !/\.zip$/i.test(one?.name ?? "");
    fill(chosen, one && [h("b", null, one.name), button(t("start.otherFile"), drop)]);
  }

  async function finish() {
    // The name is the area's id, which is a part of addresses.
    const id = name.value.trim().replace(/[/\\]/g, "-");
    if (!id.replaceAll(".", "")) throw new FieldFault(name, "fault.name");
    if (me.areas.includes(id)) throw new FieldFault(name, "start.taken");
    if (!progress.file && !typed.value.trim()) throw new FieldFault(typed, "start.noStops");
    const { csv, addedLines, faultyLine } = progress.file ? {} : stopsTable(typed.value);
    if (faultyLine) return t("start.faultyLine", { line: faultyLine });
    const source = progress.file ?? new File([csv], "stops.csv");
    const query = new URLSearchParams({ file: source.name, id });
    if (zone.value) query.set("timezone", zone.value);
    if (!timetableField.hidden) query.set("timetable", timetable.checked);
    try {
      const { area, warnings } = (await call("POST", `area-drafts?${query}`, source)).body;
      Object.assign(progress, { area, warnings });
    } catch (error) {
      if (!(error instanceof ApiError && error.status === 422)) throw error;
      return faultsInFile(error.problem.errors, addedLines ?? 0);
    }
    return null;
  }

  choose(progress.file);
  const element = [
    h("p", null, t("start.intro")),
    h("div.pair", null, field(t("start.name"), name), field(t("field.timezone"), zone)),
    fileField,
    chosen,
    timetableField,
    typedField,
  ];
  return { element, finish };
}

function faultsInFile(errors, addedLines) {
  const said = ({ line, field: column, message }) =>
    [line && t("start.line", { line: line - addedLines }), column, translated(message) ?? message]
      .filter(Boolean)
      .join(": ");
  return [t("start.unreadable"), ...errors.map(said)].join("\n");
}

export function vanStep(progress) {
  const { area, warnings } = progress;
  const stops = new StopNames(area.stops);
  const van = { days: WEEK, off: [], breaks: [], ...area.vehicles[0] };
  const fields = vanFields({ stops, capacityNames: [] }, van, { brief: true });
  const some = area.stops.slice(0, NAMES_SHOWN).map(({ id }) => stops.name(id));
  const names = [...some, area.stops.length > NAMES_SHOWN && "…"].filter(Boolean).join(", ");
  const notes = warnings.map((warning) => h("li", null, translated(warning) ?? warning));
  const element = [
    h("p.done-note", null, t("start.read", { n: area.stops.length, names, zone: area.timezone })),
    h("p.hint", null, t("start.estimated")),
    notes.length > 0 &&
      h(
        "details",
        null,
        h("summary", null, t("start.notes", { n: notes.length })),
        h("ul.hint", null, notes),
      ),
    fields.element,
  ];
  const finish = () => {
    area.vehicles = [fields.read(), ...area.vehicles.slice(1)];
  };
  return { element, finish };
}

export function fareStep({ area }) {
  const { tariff } = area;
  const code = tariff.currency ?? "JPY";
  const codes = [...new Set([code, ...Intl.supportedValuesOf("currency")])].sort();
  const money = select(
    codes.map((one) => [one, one]),
    code,
  );
  const price = (minor) =>
    h("input", {
      type: "number",
      min: 0,
      step: "any",
      required: true,
      value: currency(code).major(minor),
    });
  const [ride, parcel] = [tariff.list.ride, tariff.list.parcel ?? tariff.list.ride].map(price);
  const finish = () => {
    const minor = (input) => Math.round(input.value / currency(money.value).major(1));
    const prices = { ride: minor(ride), parcel: minor(parcel) };
    // Rounding down must not cut a fare that was typed.
    const step = tariff.list.round_to ?? 1;
    const round_to = Object.values(prices).some((one) => one % step) ? 1 : step;
    const list = { ...tariff.list, ...prices, round_to, provisional: false };
    area.tariff = { ...tariff, currency: money.value, list };
  };
  const fields = [
    field(t("start.ride"), ride),
    field(t("start.parcel"), parcel),
    field(t("start.currency"), money),
  ];
  return { element: [h("div.pair", null, fields), h("p.hint", null, t("start.fareNote"))], finish };
}
