// The dialog that changes a booking's date, stops, times or load.

import { connectionPicker } from "../buses/connection-picker.js";
import { unconnected } from "../buses/trips.js";
import { openDialog } from "../core/dialog.js";
import { button, h } from "../core/dom.js";
import { t } from "../core/language.js";
import { MINUTE } from "../core/times.js";
import { FieldFault, withTimes } from "../office/draft.js";
import { freeTimes } from "../office/free-times.js";
import { changer } from "./changing.js";
import { outcomeBox } from "./outcome.js";
import { EMPTY_TRIP, enterKeys, tripFields } from "./trip-fields.js";

const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/** `booked`, with the fields in which `after` differs from `before`. */
function patched(booked, before, after) {
  const changed = Object.keys({ ...before, ...after }).filter(
    (name) => !same(before?.[name], after[name]),
  );
  return { ...booked, ...Object.fromEntries(changed.map((name) => [name, after[name]])) };
}

/**
 * The booking with the clerk's edits: `before` and `after` are what the form said on opening, and
 * says now. The form cannot show all that an app may ask, so the rest is kept exactly, and
 * an untouched leg keeps its promise.
 */
export function edited(booked, before, after) {
  const legs = after.legs.map((leg, i) => {
    const [was, kept] = [before.legs[i], before.legs[i] && booked.legs[i]];
    const moved = ["from", "to", "pickup", "dropoff", "connects"].some(
      (name) => !same(was?.[name], leg[name]),
    );
    return patched(kept && moved ? unconnected(kept, leg) : kept, was, leg);
  });
  const unshown = booked.legs.slice(before.legs.length);
  // A party that the form does not show would still count the old number of people.
  const party = !after.party && !same(before.load, after.load) && { party: undefined };
  return { ...patched(booked, before, after), ...party, legs: [...legs, ...unshown] };
}

/** `onChanged(request, record)` is called once the change is accepted. */
export function openChangeForm(live, booking, date, onChanged) {
  const { time } = live.area;
  const outcome = outcomeBox(live, t("edit.outcome"));
  const changing = changer(live, booking, outcome, (request, record) => {
    dialog.close();
    onChanged(request, record);
  });
  const { kind, legs, contact = "", note = "" } = changing.request;
  const trip = tripFields(live, showTimes);
  const free = freeTimes(live, takeOffer, booking.id);
  const connection = connectionPicker(live, trip.set);
  trip.set({ ...EMPTY_TRIP, kind, contact, note });
  trip.setDate(date);
  trip.setLegs(legs);
  trip.amounts.set(kind, changing.request);
  const opened = { fields: trip.typed(), amounts: trip.amounts.typed() };
  const unshown = legs.length > (kind === "passenger" && opened.fields.until ? 2 : 1);
  trip.inputs.until.disabled = unshown && kind === "passenger";

  // The times on offer move every leg, which is of no use once one of them has begun.
  free.element.hidden =
    unshown || booking.legs.some((leg) => ["aboard", "done", "no_show"].includes(leg.state));

  function showTimes() {
    const { vehicle } = changing.request;
    connection.follow(trip.typed(), trip.date());
    if (!free.element.hidden)
      free.follow(trip.typed(), (...how) => ({ ...trip.request(...how), vehicle }));
  }

  function takeOffer(offered) {
    trip.takeOffer(offered);
    showTimes();
  }

  function save() {
    try {
      trip.settleDate();
      const typed = trip.request();
      const after = { ...typed, legs: connection.connected(typed.legs, trip.typed()) };
      // Both are on the new date, so that only the clerk's other edits tell them apart.
      const before = { ...trip.request(opened.fields), ...opened.amounts };
      const moved = (moment) =>
        time.moment(trip.date(), (time.wall(moment) - Date.parse(date)) / MINUTE);
      const booked = {
        ...changing.request,
        legs: trip.date() === date ? legs : withTimes(legs, moved),
      };
      changing.send([edited(booked, before, after)]);
    } catch (error) {
      if (!(error instanceof FieldFault)) throw error;
      trip.showFault(error);
    }
  }

  const onsubmit = (event) => {
    event.preventDefault();
    save();
  };
  const oninput = () => {
    outcome.clear();
    trip.showFault(null);
    showTimes();
  };
  const order = Object.values(trip.inputs).filter((input) => !input.disabled);
  const { parts } = trip;
  const form = h(
    "form.booking",
    { novalidate: true, onsubmit, oninput, onkeydown: enterKeys(order, save) },
    h("p.hint", null, t("edit.safe"), " ", unshown && t("edit.firstLegOnly")),
    h("div.two", null, parts.date),
    parts.stops,
    parts.times,
    connection.element,
    legs.some((leg) => leg.connects) && h("p.hint", null, t("bus.changeNote")),
    parts.amounts,
    free.element,
    parts.notes,
    parts.fault,
    h(
      "div.actions",
      null,
      button(t("goBack"), () => dialog.close()),
      h("button.primary", null, t("edit.save")),
    ),
  );
  const dialog = openDialog(t("edit.title", { name: booking.name }), form, outcome.element);
  showTimes();
  trip.inputs.time.focus();
}
