// The area's rules: when it runs, when apps may book, what riders are promised, and how it plans.

import { button, card, fill, h } from "../core/dom.js";
import { t } from "../core/language.js";
import { changeArea, outcomeLine, versionSeen } from "../office/area-change.js";
import { savingForm } from "../office/saving-form.js";
import { closedDaysPart } from "./closed-days.js";
import { publish } from "./publishing.js";
import { bookingPart, planningPart, promisePart, roadsPart } from "./rule-parts.js";

const PARTS = {
  closed: closedDaysPart,
  booking: bookingPart,
  promise: promisePart,
  roads: roadsPart,
  planning: planningPart,
};
const RULES = [
  ...["holidays", "closed", "booking", "promise_s", "max_ride"],
  ...["travel_factor", "travel_spread", "policy", "idle"],
];

const rulesIn = (outline) => RULES.map((name) => outline[name]);
const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

export function rulesView(live) {
  const [body, status] = [h("div"), outcomeLine()];
  let [seen, changes] = [null, () => ({})];

  function draw() {
    seen = live.area.outline;
    const parts = Object.entries(PARTS).map(([name, make]) => [name, make(seen, live)]);
    const read = () => Object.assign({}, ...parts.map(([, part]) => part.read()));
    // Against the form as drawn, so that a value which it shows rounded is not rewritten.
    const before = read();
    changes = () =>
      Object.fromEntries(Object.entries(read()).filter(([name, now]) => !same(now, before[name])));
    const cards = parts.map(([name, { element }]) =>
      card(t(`rules.${name}`), null, h("div.stack", null, element)),
    );
    const saver = h("button.primary", { "data-key": "save" }, t("save"));
    const form = savingForm(save, h("div.rule-cards", null, cards), [
      button(t("publish.title"), () => publish(live), { class: "apart" }),
      status.element,
      saver,
    ]);
    form.element.addEventListener("input", () => status.tell({ message: "" }));
    fill(body, form.element);
  }

  async function save() {
    const fields = changes();
    const outcome = Object.keys(fields).length
      ? await changeArea(live, fields, versionSeen(live, seen, rulesIn))
      : { saved: true, message: t("change.kept") };
    if (!outcome.saved && !outcome.stale) return outcome;
    draw();
    status.tell(outcome.stale ? { message: t("rules.stale") } : outcome);
    return { message: "" };
  }

  function isUntouched() {
    try {
      return !Object.keys(changes()).length;
    } catch {
      return false;
    }
  }

  return {
    element: h("div.settings.rules-view", null, body),
    update() {
      if (!seen || (!same(rulesIn(seen), rulesIn(live.area.outline)) && isUntouched())) draw();
    },
  };
}
