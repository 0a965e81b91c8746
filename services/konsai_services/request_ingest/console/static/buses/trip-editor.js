// The dialog that edits one bus or train: its line, its calls and its days.

import { randomId } from "../core/api.js";
import { openDialog } from "../core/dialog.js";
import { button, field, h } from "../core/dom.js";
import { t } from "../core/language.js";
import { WEEK, formatClock, parseClock } from "../core/times.js";
import { datesPart } from "../office/date-list.js";
import { FieldFault } from "../office/draft.js";
import { savingForm } from "../office/saving-form.js";
import { stopPicker } from "../office/stop-picker.js";
import { addStop } from "../places/stop-editor.js";
import { callMinutes } from "./trips.js";

const NEW_CALL = { stop: null, time: "", board: true, alight: true };
const NEW_TRIP = { line: "", days: WEEK, dates: [], except: [], calls: [NEW_CALL, NEW_CALL] };

const textBox = (value, more) =>
  h("input", { value: value ?? "", maxlength: 200, autocomplete: "off", ...more });
const tickBox = (checked) => h("input", { type: "checkbox", checked });

/** A FieldFault that names the call, as the row may have scrolled out of sight. */
function callFault(input, text, index) {
  const fault = new FieldFault(input, text);
  fault.message = t("bus.atCall", { n: index + 1, fault: fault.message });
  return fault;
}

function callsPart(live, calls) {
  const [rows, list] = [new Map(), h("div.stack")];
  const addFarStop = (name) => addStop(live, { name, byVan: false });

  function add(call) {
    const stop = stopPicker(() => live.area.stops, call.stop, addFarStop, t("bus.addFarStop"));
    const time = textBox(call.time, { inputmode: "numeric" });
    const [board, alight] = [call.board, call.alight].map(tickBox);
    const drop = () => {
      rows.delete(row);
      row.remove();
      more.focus();
    };
    const row = h(
      "div.call-row",
      null,
      field(t("stop"), stop.element),
      field(t("time"), time),
      h("label.check-label", null, board, t("bus.board")),
      h("label.check-label", null, alight, t("bus.alight")),
      button("×", drop, { class: "quiet", "aria-label": t("remove.it", { name: t("stop") }) }),
    );
    rows.set(row, (index, before) => {
      if (stop.stop() === null) throw callFault(stop.input, "fault.stop", index);
      const isKept = call.time && time.value === call.time;
      if (!isKept && parseClock(time.value) === null) throw callFault(time, "fault.time", index);
      const times = isKept
        ? { time: call.time, arrives: call.arrives }
        : { time: formatClock(parseClock(time.value)) };
      if (before && callMinutes(times.time) < callMinutes(before.time))
        throw callFault(time, "bus.backwards", index);
      return { stop: stop.stop(), ...times, board: board.checked, alight: alight.checked };
    });
    list.append(row);
    return stop.input;
  }

  function read() {
    if (rows.size < 2) throw new FieldFault(more, "bus.twoCalls");
    const all = [];
    for (const readRow of rows.values()) all.push(readRow(all.length, all.at(-1)));
    return all;
  }

  const more = button(t("bus.addCall"), () => add(NEW_CALL).focus());
  calls.forEach(add);
  const legend = h("legend", null, t("bus.calls"));
  return { element: h("fieldset.stack", null, legend, list, h("div", null, more)), read };
}

function daysPart(trip, today) {
  const boxes = WEEK.map((day) => tickBox(trip.days.includes(day)));
  const [since, until] = [trip.since, trip.until].map((date) => textBox(date, { type: "date" }));
  const dates = datesPart(t("bus.dates"), trip.dates, today);
  const except = datesPart(t("bus.except"), trip.except, today);
  const week = WEEK.map((day, i) => h("label", null, boxes[i], t(`day.${day}`)));
  const rare = h(
    "div.stack",
    null,
    h("div.two", null, field(t("field.since"), since), field(t("field.until"), until)),
    dates.element,
    except.element,
  );
  return {
    element: h(
      "fieldset.stack",
      null,
      h("legend", null, t("bus.days")),
      h("div.week", null, week),
      h("details", null, h("summary", null, t("bus.otherDates")), rare),
    ),
    read: () => ({
      days: WEEK.filter((_, i) => boxes[i].checked),
      since: since.value || null,
      until: until.value || null,
      dates: dates.read(),
      except: except.read(),
    }),
  };
}

/** A new trip starts from `like`, if there is one. save(trip) resolves to { saved, message }. */
export function editTrip(live, like, isNew, save) {
  const trip = { ...(like ?? NEW_TRIP), ...(isNew && { id: `trip-${randomId(1)}` }) };
  const [line, headsign] = [trip.line, trip.headsign].map((value) => textBox(value));
  const [calls, days] = [callsPart(live, trip.calls), daysPart(trip, live.today())];
  const saveAndClose = async () => {
    if (!line.value.trim()) throw new FieldFault(line, "fault.name");
    const names = { line: line.value.trim(), headsign: headsign.value.trim() || null };
    const outcome = await save({ id: trip.id, ...names, calls: calls.read(), ...days.read() });
    if (outcome.saved) dialog.close();
    return outcome;
  };
  const names = h("div.two", null, field(t("bus.line"), line), field(t("bus.headsign"), headsign));
  const form = savingForm(
    saveAndClose,
    [names, calls.element, days.element],
    [button(t("goBack"), () => dialog.close()), h("button.primary", null, t("save"))],
  );
  const title = isNew ? t("bus.add") : t("edit.it", { name: trip.line });
  const dialog = openDialog(title, form.element);
  line.focus();
}
