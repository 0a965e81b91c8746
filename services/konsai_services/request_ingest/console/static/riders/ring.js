// Whom to ring: everyone whose booking is in trouble, ticked off when they have been told.

import { legConnectionText, nextTripText } from "../buses/trips.js";
import { ApiError, call, get, path } from "../core/api.js";
import { button, card, h } from "../core/dom.js";
import { minutes, shortDate } from "../core/format.js";
import { t } from "../core/language.js";
import { viewLink } from "../core/links.js";
import { reasonText } from "../day/details.js";
import { legName } from "../day/marks.js";
import { attempts, remote, whileShown } from "./loading.js";
import { phoneLink, promisedText, wayText } from "./trip-text.js";

// Another desk's ticks bring no event.
const COUNT_EVERY_MS = 15_000;
const GATHER_MS = 1000;
const COUNTED = "ring-counted";

/** Called once for the page. `show(n)` puts the number of people to ring in the navigation. */
export function watchRingCount(live, show) {
  let timer;
  const countIn = (ms) => (timer = setTimeout(count, ms));
  let gathering = false;
  async function count() {
    gathering = false;
    if (live.signal.aborted) return;
    countIn(COUNT_EVERY_MS);
    try {
      if (!document.hidden) show((await get(`${live.route}/ring`)).waiting);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
    }
  }
  live.addEventListener("feed", ({ detail }) => {
    if (gathering || ["fare", "plan"].includes(detail.type)) return;
    gathering = true;
    clearTimeout(timer);
    countIn(GATHER_MS);
  });
  live.addEventListener(COUNTED, ({ detail }) => show(detail));
  count();
}

export function ringView(live) {
  const list = remote(() => `${live.route}/ring`, draw);
  const { fault, attempt } = attempts();
  const send = (...what) => attempt(() => call(...what)).then(list.reload);

  function draw({ entries, waiting }) {
    live.dispatchEvent(new CustomEvent(COUNTED, { detail: waiting }));
    const [toRing, rung] = [false, true].map((done) => entries.filter((e) => e.rung === done));
    const items = (some) => h("ul.ring-list", null, some.map(item));
    return [
      card(
        t("view.ring"),
        null,
        fault,
        waiting ? items(toRing) : h("p.empty", null, t("ring.none")),
      ),
      rung.length > 0 && card(t("ring.done"), null, items(rung)),
    ];
  }

  function item(entry) {
    const { id, date, troubles, booking, standing, rung, rung_at } = entry;
    const route = `${live.route}/${path`ring/${id}`}`;
    const tick = h("input", {
      type: "checkbox",
      checked: rung,
      "data-key": `rung:${id}`,
      async onchange() {
        await (tick.checked ? send("PUT", route, { troubles }) : send("DELETE", route));
        tick.checked = rung;
      },
    });
    const noShow = troubles.find(({ kind }) => kind === "no_show");
    const dropReturn = () =>
      send("DELETE", `${live.route}/${path`requests/${id}?from_leg=${noShow.leg}`}`);
    const at = rung_at && { time: live.area.time.clock(Date.parse(rung_at)) };
    const trip = booking && [
      wayText(live.area, booking.asked.legs),
      " · ",
      promisedText(live.area, booking),
    ];
    return h(
      "li",
      { class: rung && "rung" },
      h("div", null, person(entry)),
      h(
        "div",
        null,
        troubles.map((trouble) => h("p.trouble", null, troubleText(live.area, entry, trouble))),
        h("small", null, `${shortDate(date)} `, trip),
        at && h("small", null, t(rung ? "ring.rungAt" : "ring.worse", at)),
      ),
      h(
        "div.actions",
        null,
        noShow && button(t("ring.dropReturn"), dropReturn, { "data-key": `drop:${id}` }),
        standing && viewLink(t("ring.standing"), "standing", { standing }),
        booking?.status === "accepted" && viewLink(t("ring.open"), "day", { date, booking: id }),
        h("label.tick", null, tick, t("ring.rung")),
      ),
    );
  }

  whileShown(live, list.element, list.reloadSoon);
  return {
    element: h("div.settings", null, list.element),
    update: list.reloadSoon,
    open: list.reload,
  };
}

function person({ id, contact, booking }) {
  const { rider, rider_name, rider_phone, from_rider = [] } = booking?.asked ?? {};
  if (!rider_name)
    return contact ? h("b", null, contact) : [id, h("small", null, t("ring.noContact"))];
  return [
    h("b", null, viewLink(rider_name, "riders", { rider })),
    rider_phone && h("div", null, phoneLink(rider_phone)),
    !from_rider.includes("contact") && h("small", null, contact),
  ];
}

function troubleText(area, { booking, visits }, trouble) {
  const { kind, leg, late_s } = trouble;
  if (leg === undefined) return t(`ring.${kind}`, { why: reasonText(trouble) });
  const timeOf = (action, of = leg) => {
    const visit = visits.findLast((each) => each.leg === of && each.action === action);
    return visit ? area.time.clock(Date.parse(visit.time)) : "–";
  };
  const { legs } = booking.asked;
  const deadline = legs[leg].dropoff?.latest;
  const text = t(`ring.${kind}`, {
    by: minutes(late_s),
    connection: legConnectionText(area, legs[leg]),
    next: legs[leg].connects?.at === "dropoff" ? nextTripText(area, trouble) : "",
    pickup: timeOf("pickup"),
    arrival: timeOf("dropoff"),
    before: timeOf("dropoff", leg - 1),
    deadline: deadline && area.time.clock(Date.parse(deadline)),
  });
  const ofOneLeg = legs.length > 1 && !["no_show", "squeezed"].includes(kind);
  return ofOneLeg ? t("leg.state", { leg: legName(leg, legs.length), state: text }) : text;
}
