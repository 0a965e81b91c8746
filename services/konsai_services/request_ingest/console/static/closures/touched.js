// A closure's preview in words: the bookings that it touches, and the stops that it cuts off.

import { get } from "../core/api.js";
import { h, table } from "../core/dom.js";
import { minutes, shortDate } from "../core/format.js";
import { t } from "../core/language.js";
import { Day } from "../day/day.js";
import { badge } from "../day/marks.js";

export async function effectsOf(live, { bookings, cut_off }) {
  const { area } = live;
  const days = new Map();
  for (const date of new Set(bookings.map((touched) => touched.date))) {
    const result = await get(`${live.route}/days/${date}`);
    const { requests } = await get(`${live.route}/days/${date}/requests`);
    days.set(date, new Day(area, { date, result, requests }));
  }
  const rows = bookings
    .map((touched) => ({ ...touched, booking: days.get(touched.date).byId.get(touched.request) }))
    .filter(({ booking }) => booking)
    .sort((a, b) => a.booking.moment - b.booking.moment);
  const columns = [
    {
      title: t("closure.when"),
      cell: ({ date, booking }) => `${shortDate(date)} ${area.time.clock(booking.moment)}`,
    },
    {
      title: t("closure.booking"),
      cell: ({ booking }) => [booking.name, h("br"), h("small", null, booking.journey)],
    },
    {
      title: t("closure.effect"),
      cell: (row) =>
        row.cut_off
          ? badge("unserved", t("closure.noWay"))
          : t("closure.longer", { by: minutes(row.extra_s) }),
    },
  ];
  const stops = cut_off.map((id) => area.stops.name(id)).join(t("closure.comma"));
  return [
    stops && h("p.banner", null, t("closure.cutOff", { stops })),
    h("p", null, rows.length ? t("closure.touches", { n: rows.length }) : t("closure.untouched")),
    rows.length > 0 && h("div.touched", null, table(t("closure.touched"), columns, rows)),
  ];
}
