// Takes a telephone booking. Enter goes on to the next field, and books from the last.

import { connectionPicker } from "../buses/connection-picker.js";
import { journeyOffers, partsList } from "../buses/journey-offers.js";
import { confirmed } from "../core/dialog.js";
import { button, card, field, fill, h } from "../core/dom.js";
import { longDate } from "../core/format.js";
import { t } from "../core/language.js";
import { goTo, viewLink } from "../core/links.js";
import { kindMark } from "../day/marks.js";
import { FieldFault } from "../office/draft.js";
import { freeTimes } from "../office/free-times.js";
import { alreadyBooked } from "./double-booking.js";
import { outcomeBox } from "./outcome.js";
import { repeatFields } from "./repeat.js";
import { riderPicker } from "./rider-picker.js";
import { sender } from "./sending.js";
import { EMPTY_TRIP, enterKeys, tripFields } from "./trip-fields.js";

const DOUBLE_PRESS_MS = 1000;
const MAX_WARNED = 2;

// By area. The page is rebuilt for another language, and the caller is still on the line.
const unfinished = new Map();
export const forgetUnfinishedBookings = () => unfinished.clear();

export function bookingForm(live) {
  const saved = unfinished.get(live.id);
  const trip = tripFields(live, (date) => goTo("day", { date }));
  const rider = riderPicker(live, trip.date, takeUsualTrip);
  const repeat = repeatFields();
  const free = freeTimes(live, takeOffer);
  const connection = connectionPicker(live, trip.set);
  const [journeys, instead] = [journeyOffers(live, book), journeyOffers(live, book)];
  const outcome = outcomeBox(live, t("outcome"));
  const rebook = (legs) => {
    takeOffer(legs);
    book();
  };
  const sending = sender(live, outcome, rebook, saved?.id);
  const [submit, warning] = [h("button.primary"), h("p.banner.already", { role: "status" })];
  const kinds = new Map(
    ["passenger", "parcel"].map((kind) => [
      kind,
      h("input", { type: "radio", name: "kind", oninput: () => changeKind(kind) }),
    ]),
  );
  let filledFor = null;
  let filling = null;
  let offered = null;
  let agreedTo = "";
  let carried = "";
  let busy = false;
  let answeredAt = -Infinity;

  const tripTyped = () => JSON.stringify([{ ...trip.typed(), contact: "", note: "" }, trip.date()]);

  /** An offer's own legs are used for as long as the fields that it filled are left alone. */
  function request(changes, options) {
    const asked = trip.request(changes, options);
    const legs = !changes && offered?.typed === tripTyped() ? offered.legs : asked.legs;
    const known = rider.chosen();
    // A caller who is not to be registered is still somebody.
    const stranger = known ? [] : [rider.input.value.trim()];
    const contact = [...stranger, asked.contact].filter(Boolean).join(" ") || undefined;
    const { board_s, alight_s } = asked.kind === "passenger" ? (known ?? {}) : {};
    const linked = changes ? legs : connection.connected(legs, trip.typed());
    const paced = linked.map((leg) => ({ board_s, alight_s, ...leg }));
    return { ...asked, legs: paced, contact, rider: known?.id };
  }

  function takeOffer(legs) {
    offered = trip.takeOffer(legs) ? { legs, typed: tripTyped() } : null;
    edited();
  }

  function takeUsualTrip(legs) {
    trip.setLegs(legs);
    // A trip that was booked with no least stay is given the usual one.
    if (!trip.typed().stay) trip.set({ stay: EMPTY_TRIP.stay });
    edited();
  }

  /** Fills in the rider's needs, and their most usual trip unless the clerk has typed another. */
  async function takeRider() {
    const known = rider.chosen();
    const untouched = filledFor?.typed === stopsAndTimes();
    if (untouched)
      trip.set({ ...EMPTY_TRIP, contact: trip.typed().contact, note: trip.typed().note });
    if (known || filledFor) setAmounts();
    const blank = !trip.inputs.from.value && !trip.inputs.to.value && !trip.inputs.time.value;
    if (known?.home && !trip.inputs.from.value) trip.set({ from: known.home });
    const typed = stopsAndTimes();
    filledFor = known && { typed: blank ? typed : null };
    const legs = await rider.load();
    if (!legs || !blank || typed !== stopsAndTimes() || trip.typed().kind === "parcel")
      return update();
    takeUsualTrip(legs);
    filledFor = { typed: stopsAndTimes() };
  }

  const stopsAndTimes = () =>
    ["from", "to", "time", "until"].map((name) => trip.inputs[name].value).join("|");

  function setAmounts() {
    const { kind } = trip.typed();
    trip.amounts.set(kind, (kind === "passenger" && rider.chosen()) || {});
  }

  function changeKind(kind) {
    trip.set({ kind, until: "" });
    setAmounts();
  }

  async function warnOfOtherBookings() {
    const coming = await rider.coming();
    const { kind, contact } = trip.typed();
    const caller = {
      kind,
      legs: [],
      rider: rider.chosen()?.id,
      contact: `${rider.input.value} ${contact}`,
    };
    const others = alreadyBooked(live, caller, trip.date(), null, coming).slice(0, MAX_WARNED);
    const text = others.map((other) => other.text).join();
    if (warning.dataset.text === text) return;
    warning.dataset.text = text;
    const link = ({ id, date, text }) => [" ", viewLink(text, "day", { date, booking: id })];
    fill(warning, others.length > 0 && [t("already"), others.map(link)]);
  }

  /** Resolves to whether to go ahead. The clerk is asked once about the same bookings. */
  async function notTwice(asked, pattern) {
    if (!live.day) await live.nextLook();
    const others = alreadyBooked(live, asked, trip.date(), pattern, await rider.coming());
    // After a lost answer, the booking that is found may be this very one.
    const clashes = others.filter((other) => other.clashes && !other.id.startsWith(sending.id()));
    const ids = clashes.map((other) => other.id).join();
    if (!ids || ids === agreedTo) return true;
    const list = h(
      "ul.broken.scrolls",
      null,
      clashes.map((other) => h("li", null, other.text)),
    );
    const agreed = await confirmed(
      t("already.title"),
      [h("p", null, t("already.question")), list],
      t("already.book"),
    );
    if (agreed) agreedTo = ids;
    return agreed;
  }

  function update() {
    if (trip.date() !== live.date) trip.setDate(live.date);
    const names = JSON.stringify([live.area.capacityNames, live.area.categories]);
    if (carried && carried !== names) trip.amounts.set(trip.typed().kind, trip.amounts.typed());
    carried = names;
    repeat.update(live.date);
    submit.textContent = t(repeat.isOn() ? "book.fromDate" : "book.on", {
      date: longDate(live.date),
    });
    connection.follow(trip.typed(), trip.date());
    free.follow(trip.typed(), request);
    journeys.follow(request);
    warnOfOtherBookings();
  }

  const showFault = (error) => trip.showFault(error, { repeatUntil: repeat.until });

  function edited() {
    answeredAt = -Infinity;
    outcome.clear();
    showFault(null);
    update();
  }

  /** Everything of the last caller goes, but for the date on show. */
  function reset(to = {}) {
    const { kind = "passenger" } = to.fields ?? {};
    kinds.get(kind).checked = true;
    trip.set({ ...EMPTY_TRIP, kind, ...to.fields });
    trip.amounts.set(kind, to.amounts);
    rider.set(to.rider ?? null, to.riderTyped);
    rider.load();
    repeat.set(to.repeat);
    [filledFor, offered, agreedTo] = [null, null, ""];
    showFault(null);
    update();
  }

  function startAgain() {
    reset();
    rider.input.focus({ preventScroll: true });
  }

  /** Books what is typed or, of a `journey`, its van parts. */
  async function book(journey) {
    if (busy || (!journey && performance.now() - answeredAt < DOUBLE_PRESS_MS)) return;
    submit.ariaDisabled = busy = true;
    try {
      await filling;
      trip.settleDate();
      const [typed, date] = [request(), trip.date()];
      const asked = { ...typed, legs: journey?.request.legs ?? typed.legs };
      const pattern = repeat.read(date);
      if (!(await notTwice(asked, pattern))) return;
      const caller = rider.chosen()?.name ?? asked.contact;
      const ifAccepted = journey && partsList(live.area, journey);
      const how = { pattern, date, caller, ifAccepted, ifRefused: instead.element };
      instead.ask(null);
      const status = await sending.send(asked, how);
      if (status === "rejected") instead.ask(typed);
      if (status === "accepted") startAgain();
      if (status) answeredAt = performance.now();
    } catch (error) {
      if (!(error instanceof FieldFault)) throw error;
      showFault(error);
    } finally {
      submit.ariaDisabled = busy = false;
    }
  }

  function keepUnfinished() {
    const { from, to } = trip.inputs;
    unfinished.set(live.id, {
      id: sending.id(),
      fields: { ...trip.typed(), fromTyped: from.value, toTyped: to.value },
      amounts: trip.amounts.typed(),
      rider: rider.chosen(),
      riderTyped: rider.input.value,
      repeat: repeat.typed(),
    });
  }

  const kindChoice = ([kind, radio]) =>
    h("label", null, radio, h("span", { "aria-hidden": true }, kindMark(kind)), t(`kind.${kind}`));
  const kindSwitch = h(
    "div.switch",
    { role: "radiogroup", "aria-label": t("kind") },
    [...kinds].map(kindChoice),
  );
  const onsubmit = (event) => {
    event.preventDefault();
    book();
  };
  const order = [rider.input, ...Object.values(trip.inputs)];
  const onkeydown = enterKeys(order, book, ({ type }) =>
    type === "radio" ? rider.input : trip.inputs.contact,
  );
  const clear = () => {
    outcome.clear();
    startAgain();
  };
  const { parts } = trip;
  const fields = h(
    "div.booking",
    null,
    h("div.who-when", null, field(t("rider"), rider.element), parts.date),
    rider.panel,
    warning,
    parts.stops,
    parts.times,
    connection.element,
    parts.amounts,
    h("div.offers", null, free.element, journeys.element),
    parts.notes,
    repeat.element,
    h("div.send", null, parts.fault, submit, button(t("book.clear"), clear)),
  );
  const element = h(
    "form",
    { novalidate: true, oninput: edited, onkeydown, onsubmit },
    card(t("book.title"), kindSwitch, fields, h("p.hint.keys", null, t("book.keys"))),
  );
  rider.input.addEventListener("input", () => (filling = takeRider()));
  live.signal.addEventListener("abort", keepUnfinished);
  reset(saved);

  return {
    element,
    outcome: outcome.element,
    update,
    focus: () => rider.input.focus(),
    startWeekly() {
      repeat.set({ ...repeat.typed(), on: true });
      update();
      rider.input.focus();
    },
    startFor(known) {
      reset();
      rider.pick(known);
      trip.inputs.date.focus();
    },
  };
}
