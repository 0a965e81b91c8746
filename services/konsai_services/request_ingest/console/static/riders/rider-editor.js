// The dialog in which a rider is added or edited.

import { call, path, randomId } from "../core/api.js";
import { field, h, select } from "../core/dom.js";
import { capacityName, categoryName } from "../core/format.js";
import { t } from "../core/language.js";
import { FieldFault } from "../office/draft.js";
import { stopPicker } from "../office/stop-picker.js";
import { addStop } from "../places/stop-editor.js";
import { formDialog } from "./form-dialog.js";

/**
 * Edits a record that has a `version`, and else adds a rider who starts with these fields.
 * Resolves to the saved record, or to null.
 */
export function editRider(live, rider = {}) {
  const text = (name, attributes) =>
    h("input", { value: rider[name] ?? "", maxlength: 200, autocomplete: "off", ...attributes });
  const texts = {
    name: text("name", { required: true }),
    kana: text("kana"),
    phone: text("phone", { type: "tel" }),
    note: h("textarea", { value: rider.note ?? "", maxlength: 4000, rows: 2 }),
  };
  const home = stopPicker(
    () => live.area.stops,
    rider.home ?? null,
    (name) => addStop(live, { name }),
  );
  const categories = [...new Set([...live.area.categories, rider.category ?? "adult"])];
  const category = select(
    categories.map((name) => [name, categoryName(name)]),
    rider.category ?? "adult",
  );
  const needs = needsFields(live.area, rider);
  // Chosen here, so that pressing Save again after a lost answer adds nobody twice.
  const id = rider.id ?? `p-${randomId(3)}`;

  async function save() {
    if (home.stop() === null && home.input.value.trim())
      throw new FieldFault(home.input, "fault.stop");
    const typed = Object.entries(texts).map(([name, input]) => [name, input.value.trim() || null]);
    const fields = {
      ...Object.fromEntries(typed),
      home: home.stop(),
      category: category.value === "adult" ? null : category.value,
      ...needs.value(),
    };
    const riders = `${live.route}/riders`;
    const answer = rider.version
      ? await call("PATCH", `${riders}/${path`${id}`}`, { ...fields, version: rider.version })
      : await call("POST", riders, { ...fields, id });
    return answer.body;
  }

  const parts = [
    h(
      "div.pairs",
      null,
      field(t("rider.name"), texts.name),
      field(t("rider.kana"), texts.kana),
      field(t("rider.phone"), texts.phone),
      field(t("rider.home"), home.element),
      categories.length > 1 && field(t("rider.category"), category),
    ),
    needs.element,
    field(t("rider.note"), texts.note),
    rider.version && h("p.hint", null, t("rider.editNote")),
  ];
  return formDialog(rider.version ? t("edit.it", rider) : t("rider.add"), parts, save);
}

function needsFields(area, rider) {
  const load = rider.load ?? { seat: 1 };
  const names = new Set(["seat", ...area.capacityNames, ...Object.keys(load)]);
  const box = (value, step) => h("input", { type: "number", min: 0, max: 999, step, value });
  const amounts = [...names].map((name) => [name, box(load[name] ?? 0, 1)]);
  const times = ["board_s", "alight_s"].map((name) => [name, box((rider[name] ?? 60) / 60, "any")]);
  const boxes = [
    amounts.map(([name, input]) => field(capacityName(name), input)),
    times.map(([name, input]) => field(t(`rider.${name}`), input)),
  ];
  function value() {
    const taken = amounts.map(([name, input]) => [name, Number(input.value)]).filter(([, n]) => n);
    if (!taken.length) throw new FieldFault(amounts[0][1], "rider.noLoad");
    const seconds = ([name, input]) => {
      const typed = Math.round((input.value === "" ? 1 : Number(input.value)) * 60);
      return [name, typed === 60 ? null : typed];
    };
    const oneSeat = JSON.stringify(taken) === '[["seat",1]]';
    return {
      load: oneSeat ? null : Object.fromEntries(taken),
      ...Object.fromEntries(times.map(seconds)),
    };
  }
  const legend = h("legend", null, t("rider.needs"));
  return { element: h("fieldset", null, legend, h("div.needs", null, boxes)), value };
}
