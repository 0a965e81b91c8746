// A text box that finds stops by name.

import { combobox } from "../core/combobox.js";
import { t } from "../core/language.js";

const MAX_OPTIONS = 60;

/** `names()` gives the current StopNames. `addStop(name)` resolves to a new stop's id, or null. */
export function stopPicker(names, initial = null, addStop = null, addText = t("stop.addHouse")) {
  const box = combobox({
    label: t("stops"),
    find: (query) => names().search(query).slice(0, MAX_OPTIONS),
    none: () => t("stop.noMatch"),
    textOf: (id) => names().name(id),
    adding: addStop && { label: addText, offered: (ids) => !ids.length, add: addStop },
    initial,
  });
  return { ...box, stop: box.chosen };
}
