import { button, card, fill, h, table } from "../core/dom.js";
import { folded } from "../core/format.js";
import { t } from "../core/language.js";
import { pinBadge } from "./details.js";
import { kindMark, stateBadges } from "./marks.js";

const MAX_ROWS = 300;

export function bookingLink(booking, open, place) {
  const name = button(booking.name, () => open.booking(booking.id), {
    class: "link",
    "data-key": `${place}:${booking.id}`,
  });
  return h("span.who", null, kindMark(booking.kind), name);
}

/** The day's requests, with a search that keeps its text while they change. */
export function bookingList(open) {
  let day;
  const rows = h("div.booking-rows");
  const search = h("input", {
    type: "search",
    placeholder: t("requests.search"),
    "aria-label": t("requests.search"),
    oninput: draw,
  });
  const columns = [
    { title: t("time"), cell: (booking) => day.area.time.clock(booking.moment) },
    {
      title: t("request"),
      cell: (booking) => [bookingLink(booking, open, "list"), h("small", null, booking.journey)],
    },
    {
      title: t("van"),
      cell: (booking) => [
        h("span.unbroken", null, booking.vanText),
        booking.request.vehicle && [" ", pinBadge()],
      ],
    },
    { title: t("state"), cell: (booking) => h("span.badges", null, stateBadges(booking)) },
  ];

  function draw() {
    const wanted = folded(search.value);
    const words = (booking) => [
      booking.id,
      booking.name,
      booking.request.contact,
      booking.request.note,
      booking.journey,
      booking.vanText,
      t(`state.${booking.state}`),
      booking.missedDeadline ? t("missedDeadline") : "",
    ];
    const found = wanted
      ? day.bookings.filter((booking) => folded(words(booking).join("|")).includes(wanted))
      : day.bookings;
    if (!found.length)
      return fill(rows, h("p.empty", null, t(wanted ? "requests.noMatch" : "requests.none")));
    const more =
      found.length > MAX_ROWS &&
      h("p.hint", null, t("requests.more", { n: found.length - MAX_ROWS }));
    return fill(
      rows,
      table(t("requests"), columns, found.slice(0, MAX_ROWS), (booking) => ({
        class: booking.troubled && "troubled",
      })),
      more,
    );
  }

  return {
    element: card(t("requests"), search, rows),
    show(next) {
      day = next;
      draw();
    },
  };
}
