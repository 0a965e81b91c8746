// The part of the form that says who and what rides: people by fare category, and the load.

import { field, fill, h } from "../core/dom.js";
import { capacityName, categoryName } from "../core/format.js";
import { FieldFault } from "../office/draft.js";

const withoutZeros = (pairs) => Object.fromEntries(pairs.filter(([, count]) => count !== 0));
const total = (amounts) => Object.values(amounts).reduce((sum, count) => sum + count, 0);

/** Where the fare has categories, people are counted by those, and take a seat unless in a wheelchair. */
export function amountFields(live) {
  const element = h("div.amounts");
  const counts = (group) =>
    [...element.querySelectorAll(`[data-group=${group}]`)].map((input) => [
      input.name,
      input.validity.badInput ? NaN : Number(input.value),
    ]);

  /** `category` is the one that people are in where no `party` is given. */
  function set(kind, { load, party, category } = {}) {
    const { capacityNames, categories } = live.area;
    const carried = capacityNames.length ? capacityNames : ["seat", "parcel"];
    const usual = [kind === "parcel" ? "parcel" : "seat", ...carried].find((name) =>
      carried.includes(name),
    );
    load = total(load ?? {}) ? load : { [usual]: 1 };
    const byCategory = kind === "passenger" && categories.length > 1 && carried.includes("seat");
    const people = (load.seat ?? 0) + (load.wheelchair ?? 0);
    party ??= { [categories.includes(category) ? category : "adult"]: people };
    const inputs = (group, names, given, label) =>
      [...new Set([...names, ...Object.keys(given)])]
        .filter((name) => !(byCategory && group === "load" && name === "seat"))
        .map((name) => {
          const value = given[name] ?? 0;
          const count = h("input", { type: "number", name, min: 0, value, "data-group": group });
          count.addEventListener("focus", () => count.select());
          return field(label(name), count);
        });
    fill(
      element,
      byCategory && inputs("party", categories, party, categoryName),
      inputs("load", carried, load, capacityName),
    );
  }

  /** What is typed, whether or not it makes sense. */
  function typed() {
    const [party, load] = ["party", "load"].map((group) => withoutZeros(counts(group)));
    if (!counts("party").length) return { load };
    const seat = total(party) - (load.wheelchair ?? 0);
    return { party, load: seat > 0 ? { seat, ...load } : load };
  }

  function read() {
    const { party, load } = typed();
    const given = [...Object.values(party ?? {}), ...Object.values(load)];
    if (!given.length || !given.every((count) => Number.isInteger(count) && count > 0))
      throw new FieldFault("load", "fault.load");
    if (party && total(party) < Math.max(1, load.wheelchair ?? 0))
      throw new FieldFault("load", "fault.people");
    return { party, load };
  }

  return { element, set, typed, read };
}
