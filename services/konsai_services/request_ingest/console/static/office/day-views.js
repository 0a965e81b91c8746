// The two views of a date: its plan with the booking form, and its fares.

import { bookingTools, dropAfterNoShow } from "../bookings/actions.js";
import { bookingForm } from "../bookings/form.js";
import { explain, get, path } from "../core/api.js";
import { openDialog } from "../core/dialog.js";
import { fill, h } from "../core/dom.js";
import { t } from "../core/language.js";
import { viewLink } from "../core/links.js";
import { place } from "../core/place.js";
import { faresOf } from "../day/fares.js";
import { dayDialogs, overview } from "../day/overview.js";

function dialogsOf(live) {
  return dayDialogs({
    booking: bookingTools(live),
    remedy: (booking) => dropAfterNoShow(live, booking),
    van: (van) =>
      h(
        "p.tools",
        null,
        van.vehicle &&
          h("a", { href: place.link({ van: van.id }), "data-key": "driver" }, t("driver.open")),
        viewLink(t("timetable.print"), "sheets", { vehicle: van.id }, { "data-key": "sheet" }),
      ),
  });
}

export function dayView(live) {
  const dialogs = dialogsOf(live);
  const plan = overview(dialogs);
  const form = bookingForm(live);
  const fare = h("p.banner");
  let wanted = null;

  function askForTheFare() {
    const { list } = live.area.outline.tariff;
    fare.hidden = !list?.provisional;
    if (fare.hidden) return;
    const text = t("fare.provisional", { amount: live.area.money.text(list.ride) });
    fill(fare, text, " ", viewLink(t("fare.setIt"), "tariff", null, { "data-key": "fare" }));
  }

  function update() {
    form.update();
    askForTheFare();
    plan.element.classList.toggle("waiting", !live.day);
    if (!live.day) return;
    plan.show(live.day, live.now());
    dialogs.show(live.day);
    if (!live.day.byId.has(wanted)) return;
    dialogs.booking(wanted);
    wanted = null;
  }

  async function bookFor(rider, repeat) {
    try {
      form.startFor(await get(live.route + path`/riders/${rider}`));
      if (repeat) form.startWeekly();
    } catch (error) {
      openDialog(t("book.title"), h("p.fault", { role: "alert" }, explain(error)));
    }
  }

  return {
    element: h(
      "div.day-view",
      null,
      form.element,
      h("div.stack", null, form.outcome, fare, plan.element),
    ),
    startBooking: form.focus,
    update,
    open({ booking = null, rider, repeat }) {
      // Each is done once: a reload must not start the booking again.
      place.replace({ booking: null, rider: null, repeat: null });
      wanted = booking;
      if (rider) bookFor(rider, repeat);
      else if (repeat) form.startWeekly();
      if (booking) update();
    },
  };
}

export function faresView(live) {
  const dialogs = dialogsOf(live);
  const element = h("div.overview");
  return {
    element,
    update() {
      fill(element, live.day && faresOf(live.day, dialogs));
      if (live.day) dialogs.show(live.day);
    },
  };
}
