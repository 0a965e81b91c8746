// The dialog that adds a stop, or edits one: its names, position and closed dates.

import { path, randomId } from "../core/api.js";
import { confirmed, openDialog } from "../core/dialog.js";
import { button, field, h } from "../core/dom.js";
import { translated } from "../core/faults.js";
import { t } from "../core/language.js";
import { hasPosition } from "../core/stops.js";
import { pointPicker } from "../map/point-picker.js";
import { sendChange, versionSeen } from "../office/area-change.js";
import { datesPart } from "../office/date-list.js";
import { FieldFault } from "../office/draft.js";
import { savingForm } from "../office/saving-form.js";
import { stopPicker } from "../office/stop-picker.js";
import { parsePosition, positionText } from "./positions.js";

/**
 * Resolves to the new stop's id, or null. With `at`, its position has been picked already.
 * Without `byVan`, only a bus or a train goes there.
 */
export async function addStop(live, { name = "", at = null, byVan = true } = {}) {
  // Not made from the name: an id goes where a person's name must not.
  const stop = { id: `stop-${randomId(2)}`, name, aliases: [], house: byVan, ...at };
  const parts = [namesPart(stop), positionPart(live.area, stop, { withMap: !at })];
  const save = (fields) =>
    sendChange(live, "POST", `${live.route}/stops${byVan ? "" : "?by_van=false"}`, {
      id: stop.id,
      ...fields,
    });
  const outcome = await showEditor(t("stops.add"), parts, save);
  if (outcome?.warnings.length) {
    const said = outcome.warnings.map((warning) =>
      h("p.hint", null, translated(warning) ?? warning),
    );
    const dialog = openDialog(
      t("stops.offRoad"),
      h("div.stack", null, t("stops.offRoadNote"), said),
    );
    await new Promise((resolve) => dialog.addEventListener("close", resolve));
  }
  return outcome && stop.id;
}

/** Resolves to { saved, message }, or null if nothing was done. */
export function editStop(live, id) {
  const { area } = live;
  const find = (outline) => outline.stops.find((stop) => stop.id === id);
  const [stop, name] = [find(area.outline), area.stops.name(id)];
  const send = (method, body) =>
    sendChange(
      live,
      method,
      live.route + path`/stops/${id}`,
      body,
      versionSeen(live, area.outline, find),
    );
  const closed = datesPart(t("stops.closeOn"), stop.closed, live.today());
  const parts = [
    namesPart(stop),
    stop.house && positionPart(area, stop, { withMap: true }),
    { element: closed.element, read: () => ({ closed: closed.read() }) },
  ];
  const remove = async () =>
    (await confirmed(t("remove.it", { name }), h("p", null, t("stops.removeNote")), t("remove")))
      ? send("DELETE")
      : { saved: false, message: "" };
  const save = (fields) => send("PATCH", fields);
  return showEditor(t("edit.it", { name }), parts.filter(Boolean), save, remove);
}

function showEditor(title, parts, save, remove) {
  let outcome = null;
  const closingAfter = (action) => async () => {
    const result = await action();
    if (result.saved) {
      outcome = result;
      dialog.close();
    }
    return result;
  };
  const form = savingForm(
    closingAfter(() => save(Object.assign({}, ...parts.map((part) => part.read())))),
    parts.map((part) => part.element),
    [
      remove && button(t("remove"), () => form.attempt(closingAfter(remove)), { class: "apart" }),
      button(t("goBack"), () => dialog.close()),
      h("button.primary", null, t("save")),
    ],
  );
  const dialog = openDialog(title, form.element);
  dialog.classList.add("stop-editor");
  form.element.querySelector("input").focus();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(outcome)));
}

function namesPart(stop) {
  const name = h("input", { value: stop.name ?? stop.id, maxlength: 200, autocomplete: "off" });
  const shown = stop.aliases.join(", ");
  const aliases = h("input", { value: shown, autocomplete: "off" });
  const house = h("input", { type: "checkbox", checked: stop.house });
  const read = () => {
    if (!name.value.trim()) throw new FieldFault(name, "fault.name");
    const typed = aliases.value.split(/[,、，]/).map((alias) => alias.trim());
    return {
      name: name.value.trim(),
      // An alias from a feed may hold a comma of its own.
      aliases: aliases.value === shown ? stop.aliases : typed.filter(Boolean),
      house: house.checked,
    };
  };
  const element = [
    h("div.pair", null, field(t("stops.name"), name), field(t("stops.aliases"), aliases)),
    h("label.choice", null, house, t("stops.isHouse")),
  ];
  return { element, read };
}

function positionPart(area, stop, { withMap }) {
  const shown = hasPosition(stop) ? positionText(stop) : "";
  const input = h("input", {
    value: shown,
    autocomplete: "off",
    oninput: () => map?.mark(parsePosition(input.value)),
  });
  const pick = (position) => {
    input.value = positionText(position);
    map.mark(position);
  };
  const onStop = (id) => pick(area.outline.stops.find((one) => one.id === id));
  const map =
    withMap && area.outline.stops.some(hasPosition)
      ? pointPicker(area, { onPick: pick, onStop })
      : null;
  const near = stopPicker(() => area.stops);
  near.input.addEventListener("input", () => near.stop() !== null && map.centreOn(near.stop()));
  if (shown) {
    map?.mark(stop);
    map?.centreOn(stop.id);
  }
  const read = () => {
    // Rounding for show must not move a house.
    if (withMap && shown && input.value === shown) return {};
    const position = parsePosition(input.value);
    if (!position) throw new FieldFault(input, "stops.noPosition");
    return position;
  };
  const fields = [
    field(t("stops.position"), input, t(map ? "stops.pickHint" : "stops.positionHint")),
    map && field(t("stops.near"), near.element),
  ];
  return { element: [h("div.pair", null, fields), map?.element], read };
}
