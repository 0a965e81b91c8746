// Finds the caller among the riders, and shows what the office knows of them.

import { ApiError, explain, get, path } from "../core/api.js";
import { combobox } from "../core/combobox.js";
import { button, fill, h } from "../core/dom.js";
import { t } from "../core/language.js";
import { viewLink } from "../core/links.js";
import { parseClock } from "../core/times.js";
import { Booking } from "../day/day.js";
import { offerLabel, withTimes } from "../office/draft.js";
import { editRider } from "../riders/rider-editor.js";

const MAX_MATCHES = 8;
const MAX_USUAL = 3;
const NO_TRIPS = { usual: [], coming: [] };

/** What was typed in the search, as the start of a new rider's record. */
function knownFrom(typed) {
  const plain = typed.normalize("NFKC").replaceAll("ー", "-");
  return /^[+\d\s()-]+$/.test(plain) ? { phone: plain } : { name: typed };
}

function orElse(fallback, onError = () => {}) {
  return (error) => {
    if (!(error instanceof ApiError)) throw error;
    onError(error);
    return fallback;
  };
}

/** `takeTrip(legs)` is called with the usual trip that the clerk picks, on the date `date()`. */
export function riderPicker(live, date, takeTrip) {
  let trouble = null;
  let trips = Promise.resolve(NO_TRIPS);
  const panel = h("div.caller", { hidden: true });
  const box = combobox({
    label: t("view.riders"),
    find,
    none: () => trouble ?? t("caller.noMatch"),
    textOf: (rider) => rider.name,
    optionOf: ({ name, kana, phone, home }) => {
      const facts = [kana, phone, home && live.area.stops.name(home)].filter(Boolean);
      return [name, " ", h("small", null, facts.join(" · "))];
    },
    adding: {
      label: t("caller.register"),
      offered: () => true,
      add: (typed) => editRider(live, knownFrom(typed)),
    },
  });
  box.input.placeholder = t("caller.hint");

  function find(query) {
    trouble = null;
    if (!query.trim()) return null;
    return get(live.route + path`/riders?q=${query}&limit=${MAX_MATCHES}`).then(
      ({ riders }) => riders,
      orElse([], (error) => (trouble = explain(error))),
    );
  }

  const onDate = (legs) =>
    withTimes(legs, (clock) => live.area.time.moment(date(), parseClock(clock)));

  function draw(rider, usual) {
    const chip = ({ legs }) => {
      const { journey } = new Booking(live.area, { legs }, {});
      const label = `${journey} ${offerLabel(onDate(legs), live.area)}`;
      return button(label, () => takeTrip(onDate(legs)), { class: "chip", title: label });
    };
    const page = viewLink(
      rider.phone ?? t("caller.page"),
      "riders",
      { rider: rider.id },
      { title: t("caller.page") },
    );
    fill(
      panel,
      h("p", null, page, " ", rider.note),
      usual.length > 0 &&
        h("div.chips", { role: "group", "aria-label": t("caller.usual") }, usual.map(chip)),
    );
  }

  /** Looks up the chosen rider's trips. Resolves to the legs of the most usual, if any. */
  async function load() {
    const rider = box.chosen();
    panel.hidden = !rider;
    trips = rider
      ? get(live.route + path`/riders/${rider.id}/trips`).catch(orElse(NO_TRIPS))
      : Promise.resolve(NO_TRIPS);
    if (!rider) return null;
    draw(rider, []);
    const usual = (await trips).usual.slice(0, MAX_USUAL);
    if (box.chosen() !== rider) return null;
    draw(rider, usual);
    return usual.length ? onDate(usual[0].legs) : null;
  }

  return { ...box, panel, load, coming: async () => (await trips).coming };
}
