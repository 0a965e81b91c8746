// Starting an area in three steps: its stops, a first van, and the fare.

import { ApiError, call, explain, path } from "../core/api.js";
import { button, fill, h } from "../core/dom.js";
import { signOutButton } from "../core/header.js";
import { t } from "../core/language.js";
import { place } from "../core/place.js";
import { savingForm } from "../office/saving-form.js";
import { frame } from "../sign-in.js";
import { fareStep, stopsStep, vanStep } from "./start-steps.js";

const STEPS = [
  ["stops", stopsStep],
  ["van", vanStep],
  ["fare", fareStep],
];
const fresh = () => ({ step: 0, name: "", timezone: "", typed: "", file: null });

// Outside the page, so that a change of language loses no step.
let progress = fresh();

export function startAreaPage(session, me) {
  const body = h("div.stack.start-area");

  function go(step) {
    progress.step = step;
    draw();
    body.querySelector("input").focus();
  }

  async function create() {
    const { area } = progress;
    // As a file, which is given longer: a large area takes a while.
    const file = new Blob([JSON.stringify(area)]);
    const { status } = await call("PUT", path`areas/${area.id}`, file, { "If-None-Match": "*" });
    if (status === 202) return { message: t("start.pending") };
    progress = fresh();
    place.replace({ area: area.id, view: null, date: null });
    await session.restart();
    return { message: "" };
  }

  function draw() {
    const { step } = progress;
    const last = step === STEPS.length - 1;
    const { element, finish } = STEPS[step][1](progress, me);
    const onward = async () => {
      try {
        const fault = await finish();
        if (fault) return { message: fault };
        if (last) return await create();
      } catch (error) {
        if (!(error instanceof ApiError)) throw error;
        return { message: error.status === 412 ? t("start.taken") : explain(error) };
      }
      go(step + 1);
      return { message: "" };
    };
    const leave = me.areas.length
      ? h("a", { href: place.link({ view: null }) }, t("driver.toOffice"))
      : signOutButton(session.signOut);
    const form = savingForm(onward, element, [
      h("span.apart", null, leave),
      step > 0 && button(t("goBack"), () => go(step - 1)),
      h("button.primary", null, t(last ? "start.create" : "start.next")),
    ]);
    const mark = ([name], i) =>
      h("li", { "aria-current": i === step ? "step" : null }, `${i + 1}. ${t(`start.${name}`)}`);
    const head = [h("h1", null, t("start.title")), h("ol.steps", null, STEPS.map(mark))];
    fill(body, h("div.title-line", null, head), form.element);
  }

  draw();
  return frame(session.restart, body);
}
