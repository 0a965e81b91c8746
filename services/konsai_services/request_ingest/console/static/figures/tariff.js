// The screen on which the office sets its fare.

import { button, card, fill, h } from "../core/dom.js";
import { t } from "../core/language.js";
import { changeArea } from "../office/area-change.js";
import { Fault } from "./tariff-fields.js";
import { tariffForm } from "./tariff-form.js";
import { tariffPreview } from "./tariff-preview.js";

export function tariffView(live) {
  let [form, basis, edited, saving] = [null, null, false, false];
  const [fields, asking] = [h("div.stack"), h("p.banner")];
  const [fault, done] = [h("p.fault", { role: "alert" }), h("p.done-note", { role: "status" })];
  const preview = tariffPreview(live);
  const unchanged = () =>
    JSON.stringify(live.area.outline.tariff) === JSON.stringify(basis?.tariff);

  /** The tariff as it is typed, or the first fault in it. */
  function typed() {
    try {
      return { tariff: form.read() };
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      return { error };
    }
  }

  function showPreview() {
    const { tariff, error } = typed();
    preview.show(tariff, error?.message);
  }

  function clearNotes() {
    fault.textContent = done.textContent = "";
    fields.querySelector("[aria-invalid]")?.removeAttribute("aria-invalid");
  }

  function startAfresh() {
    [basis, edited] = [live.area.outline, false];
    form = tariffForm(live, basis.tariff);
    fill(fields, form.elements);
    clearNotes();
    showPreview();
  }

  function oninput() {
    edited = true;
    clearNotes();
    showPreview();
  }

  async function onsubmit(event) {
    event.preventDefault();
    if (saving) return;
    const { tariff, error } = typed();
    if (error) {
      fault.textContent = error.message;
      error.input.setAttribute("aria-invalid", "true");
      error.input.focus();
      return;
    }
    [saving, edited] = [true, false];
    await live.refresh(true);
    // An edit of the vans or stops meanwhile is no clash. Another's edit of the fare is.
    const { version } = unchanged() ? live.area.outline : basis;
    const { saved, message } = await changeArea(live, { tariff }, version);
    saving = false;
    // What was typed during the save stays.
    if (saved && edited) basis = live.area.outline;
    else if (saved && !unchanged()) startAfresh();
    edited ||= !saved;
    (saved ? done : fault).textContent = saved || unchanged() ? message : t("tariff.clash");
  }

  const actions = h(
    "div.save-bar",
    null,
    h("div.grow", null, fault, done, h("p.hint", null, t("tariff.keptQuotes"))),
    button(t("tariff.discard"), startAfresh),
    h("button.primary", null, t("save")),
  );
  const editor = h("form.stack", { onsubmit, oninput, novalidate: true }, fields, actions);
  return {
    element: h("div.tariff", null, asking, card(t("tariff.title"), null, editor), preview.element),
    update() {
      const { list } = live.area.outline.tariff;
      const ask = list ? list.provisional && "tariff.provisional" : "tariff.noList";
      asking.textContent = ask ? t(ask) : "";
      if (!edited && !saving && !unchanged()) startAfresh();
    },
  };
}
