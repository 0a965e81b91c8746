// The dialog that downloads the service as a GTFS-Flex feed, for journey planners.

import { ApiError, explain, get, getFile } from "../core/api.js";
import { openDialog } from "../core/dialog.js";
import { button, field, fill, h } from "../core/dom.js";
import { translated } from "../core/faults.js";
import { language, t } from "../core/language.js";
import { download } from "../day/csv.js";
import { savingForm } from "../office/saving-form.js";

export function publish(live) {
  const inputs = Object.entries({
    agency: h("input", { value: live.id, maxlength: 200 }),
    phone: h("input", { type: "tel", maxlength: 200 }),
    url: h("input", { type: "url", required: true }),
    booking_url: h("input", { type: "url" }),
  });
  const notes = h("ul.hint");

  async function save() {
    const given = inputs.map(([name, input]) => [name, input.value.trim()]);
    const query = new URLSearchParams([
      ...given.filter(([, text]) => text),
      ["language", language],
    ]);
    try {
      const { warnings } = await get(`${live.route}/gtfs?${query}`);
      fill(
        notes,
        warnings.map((warning) => h("li", null, translated(warning) ?? warning)),
      );
      download(`${live.id}-gtfs.zip`, await getFile(`${live.route}/gtfs.zip?${query}`));
      return { saved: true };
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      return { message: explain(error) };
    }
  }

  const fields = inputs.map(([name, input]) => field(t(`publish.${name}`), input));
  const form = savingForm(
    save,
    [
      h("p", null, t("publish.note")),
      [fields.slice(0, 2), fields.slice(2)].map((two) => h("div.pair", null, two)),
      notes,
    ],
    [button(t("close"), () => dialog.close()), h("button.primary", null, t("publish.download"))],
  );
  const dialog = openDialog(t("publish.title"), form.element);
}
