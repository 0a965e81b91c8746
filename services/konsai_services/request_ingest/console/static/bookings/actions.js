// What the office can do to a booking from its details.

import { call, explain, path } from "../core/api.js";
import { confirmed, openDialog } from "../core/dialog.js";
import { button, h } from "../core/dom.js";
import { longDate } from "../core/format.js";
import { t } from "../core/language.js";
import { goTo, viewLink } from "../core/links.js";
import { openChangeForm } from "./change-form.js";
import { changer } from "./changing.js";
import { outcomeBox } from "./outcome.js";
import { PUT_OFF_MINUTES, putOff, readyNow } from "./returns.js";

async function cancel(live, booking, fromLeg) {
  const query = fromLeg ? `?from_leg=${fromLeg}` : "";
  try {
    await call("DELETE", live.route + path`/requests/${booking.id}` + query);
  } catch (error) {
    const text = error.status === 409 ? t("cancel.nothingLeft") : explain(error);
    openDialog(t("cancel.failed"), h("p.fault", { role: "alert" }, text));
  }
  live.refresh();
}

/** The one press that stops a van from fetching a rider who never set out. */
export function dropAfterNoShow(live, booking) {
  if (booking.legAfterNoShow === null) return null;
  const drop = ({ target }) => {
    target.disabled = true;
    cancel(live, booking, booking.legAfterNoShow).finally(() => (target.disabled = false));
  };
  return button(t("dropReturn"), drop, { class: "chip", "data-key": `drop:${booking.id}` });
}

function chooseVan(live, booking, pin) {
  const { vehicle: pinned } = booking.request;
  const choice = (label, id) =>
    button(label, () => {
      dialog.close();
      pin(id);
    });
  const vans = live.day.vans
    .filter((van) => van.shift && !van.brokenDown && van.id !== pinned)
    .map(({ id, name }) =>
      choice(t(id === booking.decision.vehicle ? "pin.keep" : "pin.move", { van: name }), id),
    );
  const choices = h(
    "div.stack",
    null,
    h("p.hint", null, t("pin.hint")),
    vans,
    pinned && choice(t("pin.free"), undefined),
  );
  const dialog = openDialog(t("pin.title"), choices);
}

/** Gives the tools under a booking's details, which are redrawn whenever the day changes. */
export function bookingTools(live) {
  const outcomes = new WeakMap();

  return (booking, dialog) => {
    if (!outcomes.has(dialog)) outcomes.set(dialog, outcomeBox(live, t("edit.outcome")));
    const outcome = outcomes.get(dialog);
    const { date } = live;
    const changed = (request, record) => {
      if (record.date === date) return outcome.accepted("edit.done", request, record);
      // The booking has left the date on show, and its details with it.
      const moved = outcomeBox(live, t("edit.outcome"));
      const follow = button(t("edit.follow", { date: longDate(record.date) }), () =>
        goTo("day", { date: record.date }),
      );
      dialog.close();
      openDialog(booking.name, h("div.stack", null, moved.element, h("div.actions", null, follow)));
      return moved.accepted("edit.done", request, record);
    };
    const { request, send } = changer(live, booking, outcome, changed);
    const tool = (key, onclick, kind) =>
      button(t(key, { n: PUT_OFF_MINUTES }), onclick, { class: kind, "data-key": key });
    const cancelling = (text, fromLeg) => async () => {
      const question = t(`${text}.question`, { name: booking.name, journey: booking.journey });
      if (!(await confirmed(t(`${text}.title`), h("p", null, question), t(text)))) return;
      outcome.clear();
      cancel(live, booking, fromLeg);
    };

    const back = booking.kind === "passenger" ? booking.returnLeg : null;
    const promised = booking.decision.promised?.[back];
    const hasArrived = booking.legs[back - 1]?.state === "done" && live.now() !== null;
    const forReturn = back !== null && [
      h("span.hint", null, t("leg.back")),
      hasArrived && tool("readyNow", () => send(readyNow(request, promised, live.now()), back)),
      tool("putOff", () => send([putOff(request, promised, live.now())], back)),
      tool("dropReturn", cancelling("dropReturn", back)),
    ];
    const pin = (vehicle) => send([{ ...request, vehicle }]);
    const whole = booking.cancellable && [
      tool("edit.open", () => openChangeForm(live, booking, date, changed), "primary"),
      tool("pin", () => chooseVan(live, booking, pin)),
      h("span.grow"),
      tool("cancel", cancelling("cancel", 0), "risky"),
    ];
    const { rider, standing } = booking.request;
    const link = (text, view, details) => viewLink(t(text), view, details, { "data-key": text });
    return [
      (rider || standing) &&
        h(
          "p.tools",
          null,
          rider && link("caller.page", "riders", { rider }),
          standing && link("repeat.of", "standing", { standing }),
        ),
      forReturn && h("div.tools", { role: "group", "aria-label": t("leg.back") }, forReturn),
      whole && h("div.tools", null, whole),
      outcome.element,
    ];
  };
}
