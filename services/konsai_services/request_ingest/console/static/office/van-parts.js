// The parts of the van editor. Each is { element, read() },
// and read throws FieldFault with the input at fault.

import { button, field, h } from "../core/dom.js";
import { USUAL_CAPACITIES, capacityName } from "../core/format.js";
import { t } from "../core/language.js";
import { formatClock, parseClock } from "../core/times.js";
import { datesPart } from "./date-list.js";
import { FieldFault } from "./draft.js";
import { stopPicker } from "./stop-picker.js";

export const WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

const group = (title, ...children) => h("fieldset.stack", null, h("legend", null, title), children);

export function stopPart(label, area, stop) {
  const picker = stopPicker(() => area.stops, stop);
  const read = () => {
    if (picker.stop() === null) throw new FieldFault(picker.input, "fault.stop");
    return picker.stop();
  };
  return { element: field(label, picker.element), read };
}

export function spanPart(labels, values, { mayBeEmpty }) {
  const inputs = values.map((value) =>
    h("input", { value, inputmode: "numeric", autocomplete: "off" }),
  );
  const read = () => {
    const [start, end] = inputs.map((input) => {
      if (parseClock(input.value) === null) throw new FieldFault(input, "fault.time");
      return parseClock(input.value);
    });
    if (end < start || (end === start && !mayBeEmpty))
      throw new FieldFault(inputs[1], "fault.span");
    return [start, end].map(formatClock);
  };
  return { element: inputs.map((input, i) => field(labels[i], input)), read };
}

export function capacityPart(area, capacity, { brief }) {
  const names = [
    ...new Set([...USUAL_CAPACITIES, ...area.capacityNames, ...Object.keys(capacity)]),
  ];
  const amounts = new Map(Object.entries(capacity));
  const count = (value) => h("input", { type: "number", min: 0, step: 1, value });
  const inputs = names.map((name) => count(amounts.get(name) ?? 0));
  const [otherName, otherCount] = [h("input", { maxlength: 200 }), count(0)];
  const read = () => {
    if (Number(otherCount.value) && !otherName.value.trim())
      throw new FieldFault(otherName, "fault.name");
    const pairs = [
      ...names.map((name, i) => [name, inputs[i]]),
      [otherName.value.trim(), otherCount],
    ];
    return Object.fromEntries(
      pairs.map(([name, input]) => [name, Number(input.value)]).filter(([, n]) => n),
    );
  };
  const known = h(
    "div.pair.narrow",
    null,
    names.map((name, i) => field(capacityName(name), inputs[i])),
  );
  const other = h(
    "div.pair",
    null,
    field(t("van.otherCapacity"), otherName),
    field(t("van.otherAmount"), otherCount),
  );
  return { element: group(t("van.capacity"), known, !brief && other), read };
}

export function daysPart(van, { brief, today }) {
  const boxes = WEEK.map((day) =>
    h("input", { type: "checkbox", checked: van.days.includes(day) }),
  );
  const off = datesPart(t("van.off"), van.off, today);
  const week = h(
    "div.week",
    null,
    WEEK.map((day, i) => h("label", null, boxes[i], t(`day.${day}`))),
  );
  const read = () => ({ days: WEEK.filter((_, i) => boxes[i].checked), off: off.read() });
  return { element: group(t("van.days"), week, !brief && off.element), read };
}

export function breaksPart(area, van) {
  const rows = new Map();
  const list = h("div.stack");
  const add = (rest) => {
    const stop = stopPart(t("stop"), area, rest.stop);
    const span = spanPart(
      [t("van.breakEarliest"), t("van.breakLatest")],
      [rest.earliest, rest.latest],
      { mayBeEmpty: true },
    );
    const length = h("input", {
      type: "number",
      min: 0.01,
      step: "any",
      required: true,
      value: rest.duration_s / 60,
    });
    const drop = () => {
      rows.delete(row);
      row.remove();
      more.focus();
    };
    const remove = button("×", drop, {
      class: "quiet",
      "aria-label": t("remove.it", { name: t("action.break") }),
    });
    const row = h(
      "div.break-row",
      null,
      stop.element,
      span.element,
      field(t("van.breakLength"), length),
      remove,
    );
    rows.set(row, () => {
      const [earliest, latest] = span.read();
      return { stop: stop.read(), earliest, latest, duration_s: Math.round(length.value * 60) };
    });
    list.append(row);
  };
  const more = button(t("van.addBreak"), () =>
    add({ stop: van.start, earliest: "12:00", latest: "12:30", duration_s: 1800 }),
  );
  van.breaks.forEach(add);
  const read = () =>
    [...rows.values()].map((one) => one()).sort((a, b) => a.earliest.localeCompare(b.earliest));
  return { element: group(t("van.breaks"), list, h("div", null, more)), read };
}
