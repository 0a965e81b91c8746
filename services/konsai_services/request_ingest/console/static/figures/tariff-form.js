// The form for an area's published fare.

import { field, h } from "../core/dom.js";
import { currency } from "../core/format.js";
import { t } from "../core/language.js";
import {
  categoryRow,
  Fault,
  numberField,
  percentField,
  rowList,
  zoneRow,
} from "./tariff-fields.js";

const MOST_POOLING = 0.5;
const NO_LIST = { ride: null, parcel: null, categories: {}, zones: [], pooling: 0, round_to: 1 };

/** `read()` gives the whole tariff as it is typed, or throws a Fault. */
export function tariffForm(live, tariff) {
  const list = tariff.list ?? NO_LIST;
  const code = h("input", { value: tariff.currency, maxlength: 16 });
  const unit = () => Math.round(1 / currency(code.value.trim()).major(1));
  const priceField = (label, value, options) =>
    numberField(label, value ?? null, { unit, whole: true, ...options });

  const ride = priceField(t("tariff.ride"), list.ride, { hint: t("tariff.rideHint") });
  const parcel = priceField(t("tariff.parcel"), list.parcel, {
    optional: true,
    hint: t("tariff.parcelHint"),
  });
  const categories = rowList(
    Object.entries(list.categories).filter(([name]) => name !== "adult"),
    (entry) => categoryRow(entry, Object.keys(list.categories)),
    { blank: ["", 0.5], addLabel: t("tariff.addCategory"), rowClass: "category-row" },
  );
  const zones = rowList(list.zones, (zone) => zoneRow(zone, live, priceField), {
    blank: {},
    addLabel: t("tariff.addZone"),
    rowClass: "zone-row",
  });
  const pooling = percentField(t("tariff.pooling"), list.pooling, { most: MOST_POOLING });
  const roundTo = priceField(t("tariff.roundTo"), list.round_to, { least: 1 });
  const cost = priceField(t("tariff.costPerKm"), tariff.cost_per_km, { whole: false });

  function readCategories() {
    const rates = new Map();
    for (const { category, rate, fault } of categories.read()) {
      if (category === "adult") throw fault(t("tariff.adultInFull"));
      if (rates.has(category)) throw fault(t("tariff.repeated"));
      rates.set(category, rate);
    }
    return Object.fromEntries(rates);
  }

  function read() {
    if (!code.value.trim()) throw new Fault(code, t("fares.currency"), t("tariff.needsName"));
    const prices = {
      ride: ride.read(),
      parcel: parcel.read() ?? undefined,
      categories: readCategories(),
      zones: zones.read(),
      pooling: pooling.read(),
      round_to: roundTo.read(),
    };
    return { ...tariff, currency: code.value.trim(), cost_per_km: cost.read(), list: prices };
  }

  const inLine = (...parts) => h("div.price-row", null, parts);
  const group = (name, ...parts) =>
    h(
      "fieldset.stack",
      null,
      h("legend", null, t(`tariff.${name}`)),
      h("p.hint", null, t(`tariff.${name}Hint`)),
      parts,
    );
  const elements = [
    inLine(ride.element, parcel.element, field(t("fares.currency"), code)),
    group("categories", categories.elements),
    group("zones", zones.elements),
    group("discount", inLine(pooling.element, roundTo.element, cost.element)),
  ];
  return { elements, read };
}
