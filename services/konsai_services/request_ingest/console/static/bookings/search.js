// Finds bookings on any date.

import { ApiError, explain, get, path } from "../core/api.js";
import { button, card, field, fill, h, stacking, table } from "../core/dom.js";
import { shortDate } from "../core/format.js";
import { t } from "../core/language.js";
import { viewLink } from "../core/links.js";
import { place } from "../core/place.js";
import { validDate } from "../core/times.js";
import { Booking } from "../day/day.js";
import { kindMark, stateBadges } from "../day/marks.js";

const PAUSE_MS = 200;
const MAX_ROWS = 200;

export function searchView(live) {
  const words = h("input", { type: "search", autocomplete: "off", placeholder: t("search.hint") });
  const [from, to] = [
    h("input", { type: "date", value: live.today() }),
    h("input", { type: "date" }),
  ];
  const [only, results] = [h("div"), h("div.found")];
  let rider = null;
  let timer;
  let latest = 0;

  const columns = [
    {
      title: t("date"),
      cell: (booking) => [
        h("span.unbroken", null, shortDate(booking.decision.date)),
        timeOf(booking),
      ],
    },
    {
      title: t("request"),
      cell: ({ id, kind, name, journey, decision: { date } }) => [
        h(
          "span.who",
          null,
          kindMark(kind),
          viewLink(name, "day", { date, booking: id }, { "data-key": id }),
        ),
        h("small", null, journey),
      ],
    },
    {
      title: t("state"),
      cell: (booking) => [stateBadges(booking), h("small", null, booking.vanText)],
    },
  ];

  function timeOf({ kind, decision, moment }) {
    const promise = kind === "passenger" && decision.promised?.[0];
    const { time } = live.area;
    return h(
      "small.unbroken",
      null,
      promise ? time.span(promise.earliest, promise.latest) : time.clock(moment),
    );
  }

  function show(found) {
    if (!found.length) return fill(results, h("p.empty", null, t("requests.noMatch")));
    const rows = found.slice(0, MAX_ROWS).map((one) => new Booking(live.area, one.asked, one));
    const more = found.length > MAX_ROWS && h("p.hint", null, t("search.more", { n: MAX_ROWS }));
    return fill(results, stacking(table(t("search.title"), columns, rows)), more);
  }

  async function search() {
    const turn = ++latest;
    const filters = {
      q: words.value.trim(),
      rider,
      from: validDate(from.value),
      to: validDate(to.value),
    };
    const query = new URLSearchParams(Object.entries(filters).filter(([, value]) => value));
    try {
      const { requests } = await get(`${live.route}/requests?${query}&limit=${MAX_ROWS + 1}`);
      if (turn === latest) show(requests);
    } catch (error) {
      if (turn === latest) fill(results, h("p.fault", { role: "alert" }, explain(error)));
    }
  }

  function soon() {
    clearTimeout(timer);
    timer = setTimeout(search, PAUSE_MS);
  }

  async function showOnly(id) {
    rider = id ?? null;
    fill(only);
    search();
    if (!rider) return;
    const { name } = await get(live.route + path`/riders/${id}`).catch((error) => {
      if (!(error instanceof ApiError)) throw error;
      return { name: id };
    });
    const everyone = () => {
      place.replace({ rider: null });
      showOnly(null);
    };
    if (rider === id)
      fill(only, button(`${name} ×`, everyone, { "aria-label": t("remove.it", { name }) }));
  }

  const form = h(
    "form.row.search",
    { role: "search", oninput: soon, onsubmit: (event) => event.preventDefault() },
    field(t("search.words"), words),
    field(t("search.from"), from),
    field(t("search.to"), to),
    only,
  );
  const element = h(
    "div.settings",
    null,
    card(t("search.title"), null, h("div.stack", null, form, results)),
  );
  live.addEventListener(
    "feed",
    ({ detail }) => detail.type === "decision" && !element.hidden && soon(),
  );
  return {
    element,
    update() {},
    open(details) {
      if (details.rider) [words.value, from.value, to.value] = ["", "", ""];
      showOnly(details.rider);
      words.focus();
    },
  };
}
