// The dialog that edits one van: its name, driver, stops, shift, capacity, days and breaks.

import { openDialog } from "../core/dialog.js";
import { button, field, h } from "../core/dom.js";
import { folded } from "../core/format.js";
import { t } from "../core/language.js";
import { FieldFault } from "./draft.js";
import { savingForm } from "./saving-form.js";
import { WEEK, breaksPart, capacityPart, daysPart, spanPart, stopPart } from "./van-parts.js";

function newVan(area) {
  const stop = area.outline.stops[0].id;
  const like = area.vehicles.at(-1) ?? {
    start: stop,
    end: stop,
    shift: { start: "08:00", end: "18:00" },
    capacity: { seat: 6, parcel: 10 },
    days: WEEK,
  };
  const taken = area.vehicles.map(({ id }) => id);
  const id = [...taken, ""]
    .map((_, i) => `van-${taken.length + 1 + i}`)
    .find((name) => !taken.includes(name));
  return { ...like, id, name: null, off: [], breaks: [] };
}

/**
 * { element, read() }. `taken` are the other vans' names, and `beside` is a field to show next to
 * the name. A `brief` one leaves out the dates off and the breaks.
 */
export function vanFields(area, van, { taken = [], beside, brief = false, today }) {
  // Keys and bookings go by the van's id, which never changes, so its name is free to.
  const name = h("input", { value: van.name ?? van.id, maxlength: 200, autocomplete: "off" });
  const [start, end] = ["start", "end"].map((side) => stopPart(t(`van.${side}`), area, van[side]));
  const shift = spanPart(
    [t("van.shiftStart"), t("van.shiftEnd")],
    [van.shift.start, van.shift.end],
    { mayBeEmpty: false },
  );
  const [capacity, days, breaks] = [
    capacityPart(area, van.capacity, { brief }),
    daysPart(van, { brief, today }),
    breaksPart(area, van),
  ];

  function read() {
    const typed = name.value.trim();
    if (!typed || taken.map(folded).includes(folded(typed)))
      throw new FieldFault(name, typed ? "fault.taken" : "fault.name");
    const [from, to] = shift.read();
    return {
      ...van,
      ...days.read(),
      name: typed === van.id ? null : typed,
      start: start.read(),
      end: end.read(),
      shift: { start: from, end: to },
      capacity: capacity.read(),
      breaks: breaks.read(),
    };
  }

  const element = [
    h("div.pair", null, field(t("van.name"), name), beside),
    h("div.pair", null, shift.element),
    h("div.pair", null, start.element, end.element),
    capacity.element,
    days.element,
    !brief && breaks.element,
  ];
  return { element, read };
}

/** save(van, driver) resolves to { saved, message }. The dialog stays until the van is saved. */
export function editVan(live, existing, usualDriver, save) {
  const { area } = live;
  const van = existing ?? newVan(area);
  const taken = area.vehicles.filter((one) => one !== existing).map(({ id }) => area.vanName(id));
  const driver = h("input", { value: usualDriver, maxlength: 100, autocomplete: "off" });
  const beside = field(t("van.driver"), driver);
  const fields = vanFields(area, van, { taken, beside, today: live.today() });
  const saveAndClose = async () => {
    const outcome = await save(fields.read(), driver.value.trim());
    if (outcome.saved) dialog.close();
    return outcome;
  };
  const form = savingForm(saveAndClose, fields.element, [
    button(t("goBack"), () => dialog.close()),
    h("button.primary", null, t("save")),
  ]);
  const title = existing ? t("edit.it", { name: area.vanName(van.id) }) : t("van.add");
  const dialog = openDialog(title, form.element);
  form.element.querySelector("input").select();
  form.element.querySelector("input").focus();
}
