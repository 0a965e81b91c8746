// A day at a glance, for the console and for the report of a simulation.

import { openDialog } from "../core/dialog.js";
import { fill, h } from "../core/dom.js";
import { t } from "../core/language.js";
import { bookingLink, bookingList } from "./booking-list.js";
import { bookingDetails, timetable } from "./details.js";
import { dayMap } from "./map.js";
import { stateBadges } from "./marks.js";
import { timelineCard } from "./timeline.js";
import { totalsOf } from "./totals.js";

/** The dialogs of a day, which follow its changes. `tools` may add buttons to each. */
export function dayDialogs(tools = {}) {
  let day;
  let redraw = () => {};
  const follow = (title, content) => {
    const body = h("div.stack");
    const dialog = openDialog(title, body);
    redraw = () => dialog.open && fill(body, content(dialog));
    redraw();
  };
  return {
    remedy: (booking) => tools.remedy?.(booking),
    show(next) {
      day = next;
      redraw();
    },
    booking: (id) =>
      follow(day.byId.get(id).name, (dialog) => {
        const booking = day.byId.get(id);
        return booking
          ? [bookingDetails(booking), tools.booking?.(booking, dialog)]
          : dialog.close();
      }),
    van: (id) =>
      follow(t("timetable.of", { van: day.area.vanName(id) }), (dialog) => {
        const van = day.vans.find((one) => one.id === id);
        return van ? [tools.van?.(van, dialog), timetable(day, van)] : dialog.close();
      }),
  };
}

export function overview(open) {
  const [totals, timeline, map] = [h("div"), h("div"), dayMap()];
  const alerts = h("div.alerts", { "aria-live": "polite" });
  const list = bookingList(open);
  let announced = "";

  function show(day, now) {
    fill(totals, totalsOf(day));
    const troubled = day.bookings.filter((booking) => booking.troubled);
    const broken = day.vans.filter((van) => van.brokenDown).map((van) => van.name);
    // Screen readers speak this part whenever it is redrawn.
    const news = JSON.stringify([
      broken,
      troubled.map((booking) => [booking.id, booking.name, booking.legs]),
    ]);
    if (news !== announced) fill(alerts, attention(troubled, broken, open));
    announced = news;
    fill(timeline, timelineCard(day, now, open));
    map.show(day, now);
    list.show(day);
  }

  return {
    element: h(
      "div.overview",
      null,
      totals,
      alerts,
      timeline,
      h("div.pair", null, map.element, list.element),
    ),
    show,
  };
}

function attention(troubled, broken, open) {
  if (!troubled.length && !broken.length) return null;
  const line = (booking) =>
    h(
      "li",
      null,
      stateBadges(booking),
      bookingLink(booking, open, "alert"),
      h("span", null, booking.journey),
      open.remedy(booking),
    );
  const worstFirst = troubled.toSorted(
    (a, b) =>
      b.unserved - a.unserved || b.missedDeadline - a.missedDeadline || b.lateness - a.lateness,
  );
  const vans = broken.map((van) => h("li", null, t("attention.brokenDown", { van })));
  const lines = h("ul.scrolls", { "data-key": "alerts" }, vans, worstFirst.map(line));
  return h(
    "section.attention",
    { "aria-label": t("attention") },
    h("h2", null, t("attention")),
    lines,
  );
}
