// One rider: their record, standing bookings and usual trips, what is coming and what has been.

import { call, path } from "../core/api.js";
import { button, card, h, table } from "../core/dom.js";
import { amountsText, categoryName, minutes, shortDate } from "../core/format.js";
import { t } from "../core/language.js";
import { goTo, viewLink } from "../core/links.js";
import { formDialog } from "./form-dialog.js";
import { remote } from "./loading.js";
import { editRider } from "./rider-editor.js";
import {
  foundBadges,
  phoneLink,
  promisedText,
  rhythmText,
  timesText,
  wayText,
} from "./trip-text.js";

/** `changed()` is called after an edit of the record. */
export function riderPage(live, id, changed) {
  const route = `${live.route}/${path`riders/${id}`}`;
  const routes = [route, `${route}/trips`, `${live.route}/${path`standing?rider=${id}`}`];
  const page = remote(() => routes, draw);

  function draw(rider, { usual, coming, past, kept_days }, { standing }) {
    const { area } = live;
    const edit = () => editRider(live, rider).then(() => [page.reload(), changed()]);
    const tools = h(
      "div.actions",
      null,
      button(t("rider.book"), () => goTo("day", { rider: id }), { class: "primary" }),
      button(t("edit"), edit, { "data-key": "edit-rider" }),
      button(t("rider.delete"), () => erase(rider, coming, standing)),
    );
    const pattern = (each) => [
      viewLink(rhythmText(each), "standing", { standing: each.id }),
      ` ${wayText(area, each.request.legs)} `,
      h("small", null, timesText(area, each.request.legs)),
    ];
    const trip = ({ legs, count }) => [
      `${wayText(area, legs)} `,
      h("small", null, `${timesText(area, legs)} · ${t("rider.times", { n: count })}`),
    ];
    const lines = (items) =>
      items.length > 0 &&
      h(
        "ul",
        null,
        items.map((i) => h("li", null, i)),
      );
    const rows = [
      ...recordRows(area, rider),
      [t("view.standing"), lines(standing.map(pattern))],
      [t("rider.usual"), lines(usual.map(trip))],
    ];
    const row = ([name, value]) => value && [h("dt", null, name), h("dd", null, value)];
    const kept = h("p.hint", null, t("rider.kept", { n: kept_days }));
    return [
      card(rider.name, tools, h("dl.record", null, rows.map(row))),
      card(t("rider.coming"), null, tripTable(area, t("rider.coming"), coming)),
      card(t("rider.past"), null, tripTable(area, t("rider.past"), past), kept),
    ];
  }

  async function erase(rider, coming, standing) {
    const waits = ({ asked, legs }) => !asked.standing && legs?.[0].state === "planned";
    const bookings = coming.filter(waits);
    const house = live.area.outline.stops.find((stop) => stop.house && stop.id === rider.home);
    const cancel = h("input", { type: "checkbox", checked: true });
    const parts = [
      h("p", null, t("rider.deleteNote")),
      house && h("p", null, t("rider.deleteHouse", { name: live.area.stops.name(house.id) })),
      standing.length > 0 && h("p", null, t("rider.deleteStanding", { n: standing.length })),
      bookings.length > 0 &&
        h("label.tick", null, cancel, t("rider.deleteCancel", { n: bookings.length })),
    ];
    async function save() {
      for (const booking of cancel.checked ? bookings : [])
        await call("DELETE", `${live.route}/${path`requests/${booking.id}`}`).catch((error) => {
          if (error.status !== 409) throw error;
        });
      return call("DELETE", route, null, { "If-Match": `"${rider.version}"` });
    }
    const options = { action: t("rider.delete"), tone: "danger" };
    if (await formDialog(t("rider.deleteIt", rider), parts, save, options)) goTo("riders", {});
    else page.reload();
  }

  return page;
}

function recordRows(area, { kana, phone, home, category, load, board_s, alight_s, note }) {
  const time = (key, seconds) => seconds !== undefined && t(key, { time: minutes(seconds) });
  const needs = [
    load && amountsText(load),
    time("rider.boards", board_s),
    time("rider.alights", alight_s),
  ];
  return [
    [t("rider.kana"), kana],
    [t("rider.phone"), phone && phoneLink(phone)],
    [t("rider.home"), home && area.stops.name(home)],
    [t("rider.category"), category && categoryName(category)],
    [t("rider.needs"), needs.filter(Boolean).join(" · ")],
    [t("note"), note],
  ];
}

function tripTable(area, label, trips) {
  if (!trips.length) return h("p.hint", null, t("rider.noTrips"));
  const link = ({ id, date }) =>
    viewLink(shortDate(date), "day", { date, booking: id }, { class: "unbroken", "data-key": id });
  const columns = [
    { title: t("date"), cell: link },
    { title: t("trip.promised"), cell: (trip) => promisedText(area, trip) },
    { title: t("legs"), cell: (trip) => wayText(area, trip.asked.legs) },
    { title: t("state"), cell: foundBadges },
  ];
  return table(label, columns, trips);
}
