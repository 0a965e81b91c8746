import { h } from "../core/dom.js";
import { FieldFault } from "./draft.js";

/**
 * A form that does one thing at a time. save() resolves to { saved, message }, or throws FieldFault.
 * Gives { element, attempt(action) }; `attempt` does another such action, as for a second button.
 */
export function savingForm(save, fields, actions) {
  const fault = h("p.fault", { role: "alert" });

  async function attempt(action) {
    if (element.ariaBusy) return;
    element.ariaBusy = "true";
    fault.textContent = "";
    try {
      const { saved, message } = await action();
      if (!saved) fault.textContent = message;
    } catch (error) {
      if (!(error instanceof FieldFault)) throw error;
      fault.textContent = error.message;
      error.field.focus();
    } finally {
      element.ariaBusy = null;
    }
  }

  const onsubmit = (event) => {
    event.preventDefault();
    attempt(save);
  };
  const foot = h("div.form-foot", null, fault, h("div.actions", null, actions));
  const element = h("form.stack.saving", { onsubmit }, fields, foot);
  return { element, attempt };
}
