// The notice of changes to the plan. It stays in sight until the driver acknowledges it.

import { button, fill, h } from "../core/dom.js";
import { t } from "../core/language.js";
import { badge } from "../day/marks.js";

const TONES = { added: "planned", removed: "late" };
const BUZZ_MS = [200, 100, 200];

function line({ stops, time }, { kind, job, moment, shifts, amended }) {
  const shift = ({ action, from, to }) =>
    h("small", null, t(`driver.shift.${action}`, { from: time.clock(from), to: time.clock(to) }));
  const journey = job.stops.map((id) => stops.name(id)).join(" → ");
  return h(
    "li",
    null,
    badge(TONES[kind] ?? "rejected", t(`driver.change.${kind}`)),
    " ",
    h("b", null, job.name ?? t("action.break")),
    shifts?.map(shift) ?? h("small", null, `${time.clock(moment)} ${journey}`),
    amended && h("small", null, t("driver.amended")),
  );
}

/** Gives { element, show(area, changes) }. */
export function changeNotice(acknowledge) {
  const element = h("div.plan-notice", { role: "alert" });
  let shown = "[]";

  function show(area, changes) {
    const lines = changes.map((change) => line(area, change));
    const news = JSON.stringify(lines.map((item) => item.textContent));
    if (news === shown) return;
    shown = news;
    // A browser lets only a page that has been touched do this.
    if (lines.length && navigator.userActivation?.hasBeenActive) navigator.vibrate?.(BUZZ_MS);
    fill(
      element,
      lines.length > 0 && [
        h("h2", null, t("driver.changed")),
        h("ul.scrolls", null, lines),
        button(t("driver.seen"), acknowledge, { class: "primary", "data-key": "seen" }),
      ],
    );
  }

  return { element, show };
}
