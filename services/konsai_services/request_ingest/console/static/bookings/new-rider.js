// Registers a caller without leaving the booking form. Their page takes the rest later.

import { call, explain, randomId } from "../core/api.js";
import { openDialog } from "../core/dialog.js";
import { field, h, select } from "../core/dom.js";
import { categoryName } from "../core/format.js";
import { t } from "../core/language.js";
import { stopPicker } from "../office/stop-picker.js";

const TELEPHONE = /^[+\d\s()\-ー]+$/;

/** `typed` is the name or number that found nobody. Resolves to the new rider, or null. */
export function registerRider(live, typed) {
  const text = (attributes) => h("input", { autocomplete: "off", maxlength: 100, ...attributes });
  const byNumber = TELEPHONE.test(typed.normalize("NFKC"));
  const name = text({ value: byNumber ? "" : typed, required: true, autofocus: true });
  const [kana, note] = [text(), text({ maxlength: 500 })];
  const phone = text({ type: "tel", value: byNumber ? typed.normalize("NFKC") : "" });
  const home = stopPicker(() => live.area.stops);
  const category = select(live.area.categories.map((one) => [one, categoryName(one)]));
  const wheelchair = h("input", { type: "checkbox" });
  const fault = h("p.fault", { role: "alert" });
  // One id for every try, so that a lost answer does not register them twice.
  const id = randomId(2);
  let rider = null;

  async function onsubmit(event) {
    event.preventDefault();
    if (home.stop() === null && home.input.value.trim()) {
      fault.textContent = t("fault.stop");
      return home.input.focus();
    }
    const [given, reading, number, remark] = [name, kana, phone, note].map(
      (input) => input.value.trim() || undefined,
    );
    const record = {
      id,
      name: given,
      kana: reading,
      phone: number,
      note: remark,
      home: home.stop() ?? undefined,
      category: category.value === "adult" ? undefined : category.value,
      load: wheelchair.checked ? { wheelchair: 1 } : undefined,
    };
    try {
      rider = (await call("POST", `${live.route}/riders`, record)).body;
      return dialog.close();
    } catch (error) {
      return (fault.textContent = explain(error));
    }
  }

  const form = h(
    "form.stack",
    { onsubmit },
    h("div.two", null, field(t("field.name"), name), field(t("field.kana"), kana)),
    h("div.two", null, field(t("field.phone"), phone), field(t("field.home"), home.element)),
    h(
      "div.two",
      null,
      live.area.categories.length > 1 && field(t("field.category"), category),
      field(t("note"), note),
    ),
    h("label.tick-box", null, wheelchair, t("caller.wheelchair")),
    fault,
    h("div.actions", null, h("button.primary", null, t("caller.save"))),
  );
  const dialog = openDialog(t("caller.new"), form);
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(rider)));
}
