// The fields that say what is asked for, which a new booking and a change have in common.

import { field, fill, h, newId, select } from "../core/dom.js";
import { shortDate } from "../core/format.js";
import { t } from "../core/language.js";
import { FieldFault, fieldsOf, legsOf, momentsTyped } from "../office/draft.js";
import { stopPicker } from "../office/stop-picker.js";
import { addStop } from "../places/stop-editor.js";
import { amountFields } from "./amounts.js";
import { parseDate } from "./typed-date.js";

const LEEWAYS = [10, 20, 30, 60, 120];
const STAYS = [0, 10, 15, 30, 45, 60, 90, 120, 180, 240];

export const EMPTY_TRIP = {
  from: null,
  to: null,
  mode: "pickup",
  time: "",
  until: "",
  leeway: 20,
  stay: 30,
  contact: "",
  note: "",
};

/** A select of minutes, which also takes a number that is not among its choices. */
function minutesSelect(choices) {
  const element = h("select");
  const set = (value) => {
    const all = [...new Set([...choices, value])].sort((a, b) => a - b);
    fill(
      element,
      all.map((n) => h("option", { value: n, selected: n === value }, t("minutes", { n }))),
    );
  };
  return { element, set, value: () => Number(element.value) };
}

/** `onDate(date)` is called when the clerk has typed another date. */
export function tripFields(live, onDate) {
  const text = (attributes) => h("input", { autocomplete: "off", ...attributes });
  const picker = () =>
    stopPicker(
      () => live.area.stops,
      null,
      (name) => addStop(live, { name }),
    );
  const pickers = { from: picker(), to: picker() };
  const inputs = {
    date: text({ title: t("book.dateHint"), onchange: takeDate }),
    from: pickers.from.input,
    to: pickers.to.input,
    time: text({ inputmode: "numeric", onchange: tidyTimes }),
    until: text({ inputmode: "numeric", onchange: tidyTimes }),
    contact: text({ maxlength: 200 }),
    note: text({ maxlength: 500 }),
  };
  for (const name of ["date", "time", "until"])
    inputs[name].addEventListener("focus", () => inputs[name].select());
  const mode = select(["pickup", "dropoff"].map((name) => [name, t(`book.mode.${name}`)]));
  const [leeway, stay] = [LEEWAYS, STAYS].map(minutesSelect);
  const amounts = amountFields(live);
  const times = h("div.times");
  const fault = h("p.fault", { role: "alert", id: newId() });
  let kind, date;

  const typed = () => ({
    kind,
    from: pickers.from.stop(),
    to: pickers.to.stop(),
    mode: mode.value,
    time: inputs.time.value,
    until: inputs.until.value,
    leeway: leeway.value(),
    stay: stay.value(),
    contact: inputs.contact.value,
    note: inputs.note.value,
  });

  /** Sets the fields that are given, and leaves the others. */
  function set(given) {
    for (const [name, value] of Object.entries(given)) {
      if (name in pickers) pickers[name].set(value, given[`${name}Typed`]);
      else if (name === "kind") setKind(value);
      else if (name === "mode") mode.value = value;
      else if (name === "leeway") leeway.set(value);
      else if (name === "stay") stay.set(value);
      else if (name in inputs) inputs[name].value = value;
    }
  }

  function setKind(next) {
    kind = next;
    const parcel = kind === "parcel";
    inputs.time.placeholder = parcel ? t("book.anyTime") : "9:30";
    inputs.until.placeholder = t(parcel ? "book.anyTime" : "book.oneWay");
    const ends = [
      field(t(parcel ? "book.ready" : "time"), inputs.time),
      field(t(parcel ? "book.deadline" : "book.return"), inputs.until),
    ];
    const limits = [
      field(t("book.mode"), mode),
      field(t("book.leeway"), leeway.element),
      field(t("book.stay"), stay.element),
    ];
    fill(times, h("div.two", null, ends), !parcel && h("div.three", null, limits));
  }

  function setDate(next) {
    date = next;
    inputs.date.value = shortDate(date);
    if (document.activeElement === inputs.date) inputs.date.select();
  }

  /** Returns whether the date field holds a date. */
  function takeDate() {
    if (inputs.date.value === shortDate(date)) return true;
    const meant = inputs.date.value.trim() ? parseDate(inputs.date.value, live.today()) : date;
    if (meant === null) return false;
    setDate(meant);
    onDate(meant);
    return true;
  }

  /** Writes the times as they were understood, so that the clerk sees "2時" become 14:00. */
  function tidyTimes() {
    try {
      for (const [name, moment] of Object.entries(momentsTyped(typed(), live.area, date)))
        if (moment !== null) inputs[name].value = live.area.time.clock(moment);
    } catch (error) {
      if (!(error instanceof FieldFault)) throw error;
    }
  }

  /** The request that the fields describe, or a FieldFault. `changes` stand in for fields. */
  function request(changes, options) {
    const fields = { ...typed(), ...changes };
    const [contact, note] = [fields.contact, fields.note].map((given) => given.trim() || undefined);
    const legs = legsOf(fields, live.area, date, options);
    return { kind, legs, ...amounts.read(), contact, note };
  }

  /** Marks and focuses the field at fault; null clears the marks. `others` are the form's own. */
  function showFault(error, others = {}) {
    fault.textContent = error?.message ?? "";
    const all = { ...inputs, load: amounts.element.querySelector("input"), ...others };
    for (const [name, input] of Object.entries(all)) {
      input.ariaInvalid = name === error?.field ? "true" : null;
      if (name === error?.field) input.setAttribute("aria-describedby", fault.id);
      else input.removeAttribute("aria-describedby");
    }
    all[error?.field]?.focus();
  }

  const pair = (...fields) => h("div.two", null, fields);
  return {
    parts: {
      date: field(t("date"), inputs.date),
      stops: pair(
        field(t("book.from"), pickers.from.element),
        field(t("book.to"), pickers.to.element),
      ),
      times,
      amounts: amounts.element,
      notes: pair(field(t("contact"), inputs.contact), field(t("note"), inputs.note)),
      fault,
    },
    inputs,
    amounts,
    typed,
    set,
    setDate,
    date: () => date,
    setLegs: (legs) => set(fieldsOf(kind, legs, live.area)),
    /** Returns whether the legs say it all: a return that was typed but not asked about stays. */
    takeOffer(legs) {
      const { until, ...offered } = fieldsOf(kind, legs, live.area);
      set(until ? { ...offered, until } : offered);
      return Boolean(until) || !inputs.until.value.trim();
    },
    request,
    showFault,
    /** Takes up a date that is typed but not yet entered, or throws a FieldFault. */
    settleDate() {
      if (!takeDate()) throw new FieldFault("date", "fault.date");
    },
  };
}

/** A form's keys: Enter goes on to the next of `order`, and sends from the last. */
export function enterKeys(order, send, afterOthers = () => order.at(-2)) {
  return (event) => {
    if (event.key !== "Enter" || event.isComposing || event.keyCode === 229) return;
    if (event.target.matches("button, a") && !event.ctrlKey) return;
    event.preventDefault();
    const at = order.indexOf(event.target);
    if (event.ctrlKey || event.metaKey || at === order.length - 1) send();
    else (at >= 0 ? order[at + 1] : afterOthers(event.target)).focus();
  };
}
