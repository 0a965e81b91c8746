import { explain } from "../core/api.js";
import { openDialog } from "../core/dialog.js";
import { button, h } from "../core/dom.js";
import { t } from "../core/language.js";
import { FieldFault } from "../office/draft.js";
import { attempts } from "./loading.js";

/**
 * A dialog with a form. Resolves to what `save()` gives, or to null if it is closed first.
 * `save` may throw a FieldFault whose field is an input, or what the service answers.
 */
export function formDialog(title, parts, save, options = {}) {
  const { action = t("save"), tone = "primary", explained = explain } = options;
  const { fault, attempt } = attempts((error) => {
    if (!(error instanceof FieldFault)) return explained(error);
    error.field.focus();
    return error.message;
  });
  let saved = null;
  async function onsubmit(event) {
    event.preventDefault();
    if (await attempt(async () => (saved = await save()))) dialog.close();
  }
  const back = button(t("goBack"), () => dialog.close());
  const actions = h("div.actions", null, back, h("button", { class: tone }, action));
  const form = h("form.stack", { onsubmit }, parts, fault, actions);
  const dialog = openDialog(title, form);
  form.querySelector("input, select")?.focus();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(saved)));
}
