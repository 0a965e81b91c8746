// The parts of the fare's form. Each has a `read()` that gives its value, or throws a Fault.

import { button, field, fill, h } from "../core/dom.js";
import { categoryName, folded } from "../core/format.js";
import { t } from "../core/language.js";
import { stopPicker } from "../office/stop-picker.js";

const USUAL_CATEGORIES = ["adult", "child", "disabled", "senior", "student", "infant", "carer"];
const NUMBER = /^(\d+|\d{1,3}(,\d{3})+)?(\.\d+)?$/;

export class Fault extends Error {
  constructor(input, label, problem) {
    super(`${label}: ${problem}`);
    this.input = input;
  }
}

/** Without the float's noise: 1.15 × 100 is 115. */
const tidy = (value) => Number(value.toPrecision(14));

/** It shows a value divided by `unit()`, which is 100 for cents and 0.01 for a percentage. */
export function numberField(label, value, { unit, hint, optional, whole, least = 0, most }) {
  const shown = (amount) => tidy(amount / unit());
  const input = h("input", { inputmode: "decimal", value: value === null ? "" : shown(value) });
  function read() {
    const text = input.value.normalize("NFKC").replace(/[\s%¥$€£円]/g, "");
    if (!text && optional) return null;
    if (!text || !NUMBER.test(text)) throw new Fault(input, label, t("tariff.needsNumber"));
    const amount = tidy(Number(text.replaceAll(",", "")) * unit());
    const problem =
      (whole && !Number.isInteger(amount) && t("tariff.tooFine", { n: shown(1) })) ||
      (amount < least && t("tariff.tooSmall", { n: shown(least) })) ||
      (amount > most && t("tariff.tooLarge", { n: shown(most) }));
    if (problem) throw new Fault(input, label, problem);
    return amount;
  }
  return { element: field(label, input, hint), input, read };
}

export const percentField = (label, value, options) =>
  numberField(label, value, { unit: () => 0.01, ...options });

/** Rows that can be added and removed. `makeRow(value)` gives { elements, read }. */
export function rowList(values, makeRow, { blank, addLabel, rowClass }) {
  const rows = new Set();
  const list = h("div.stack");
  const changed = () => list.dispatchEvent(new Event("input", { bubbles: true }));
  function add(value) {
    const row = makeRow(value);
    const remove = () => {
      rows.delete(row);
      element.remove();
      changed();
    };
    const element = h("div", { class: rowClass }, row.elements, button(t("remove"), remove));
    rows.add(row);
    list.append(element);
    return element;
  }
  values.forEach(add);
  const addBlank = () => {
    add(blank).querySelector("input").focus();
    changed();
  };
  return {
    elements: [list, h("div", null, button(addLabel, addBlank))],
    read: () => [...rows].map((row) => row.read()),
  };
}

/** A category that the console has a name for keeps its id, whichever language it is typed in. */
export function categoryRow([id, rate], known) {
  const label = t("tariff.category");
  const name = h("input", { value: categoryName(id), maxlength: 200 });
  const pays = percentField(t("tariff.pays"), rate, { most: 100 });
  function read() {
    const typed = name.value.trim();
    if (!typed) throw new Fault(name, label, t("tariff.needsName"));
    const isTyped = (other) => [other, categoryName(other)].map(folded).includes(folded(typed));
    const category = [id, ...known, ...USUAL_CATEGORIES].find(isTyped) ?? typed;
    return { category, rate: pays.read(), fault: (why) => new Fault(name, label, why) };
  }
  return { elements: [field(label, name), pays.element], read };
}

function stopList(live, label, initial, hint) {
  const ownId = (id) => live.area.outline.stops.find((stop) => stop.poles?.includes(id))?.id ?? id;
  const stops = new Set(initial?.map(ownId));
  const chips = h("div.chips");
  const picker = stopPicker(() => live.area.stops);
  function draw() {
    const chip = (id) => {
      const name = live.area.stops.name(id);
      const remove = () => {
        stops.delete(id);
        draw();
        chips.dispatchEvent(new Event("input", { bubbles: true }));
      };
      return button(`${name} ×`, remove, { class: "chip", "aria-label": t("remove.it", { name }) });
    };
    fill(chips, [...stops].map(chip));
  }
  picker.input.addEventListener("input", () => {
    if (picker.stop() === null) return;
    stops.add(picker.stop());
    picker.pick(null);
    draw();
  });
  draw();
  function read(required) {
    if (picker.input.value.trim() || (required && !stops.size))
      throw new Fault(picker.input, label, t("tariff.needsStop"));
    return stops.size ? [...stops] : null;
  }
  return { element: h("div", null, field(label, picker.element, hint), chips), read };
}

export function zoneRow(zone, live, priceField) {
  const a = stopList(live, t("tariff.between"), zone.a);
  const b = stopList(live, t("tariff.and"), zone.b, t("tariff.anywhere"));
  const ride = priceField(t("tariff.zoneRide"), zone.ride, { optional: true });
  const parcel = priceField(t("tariff.zoneParcel"), zone.parcel, { optional: true });
  function read() {
    const value = { a: a.read(true), b: b.read(false), ride: ride.read(), parcel: parcel.read() };
    if (value.ride === null && value.parcel === null)
      throw new Fault(ride.input, t("tariff.zoneRide"), t("tariff.needsNumber"));
    return Object.fromEntries(Object.entries(value).filter(([, part]) => part !== null));
  }
  return { elements: [a, b, ride, parcel].map((part) => part.element), read };
}
