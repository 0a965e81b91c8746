// One row for each van: a bar for each ride, and under them the load aboard.

import { arrowKeys, button, card, h, svg } from "../core/dom.js";
import { capacityName, inOrder, kilometres, minutes } from "../core/format.js";
import { t } from "../core/language.js";
import { HOUR, MINUTE, parseClock } from "../core/times.js";
import { loadsOf } from "./day.js";
import { badge, kindMark, standbyText, vanColour } from "./marks.js";

const LANE_PX = { passenger: 13, parcel: 7 };
const MAX_LABELLED_HOURS = 14;

/** `open` has booking(id) and van(id), which show the details. */
export function timelineCard(day, now, open) {
  const vans = day.vans.filter((van) => van.shift || van.visits.length);
  if (!vans.length) return card(t("timeline"), null, h("p.empty", null, t("timeline.noVans")));
  const scale = scaleOf(day, vans);
  const rows = vans.map((van) =>
    h(
      "div.van-row",
      { role: "group", "aria-label": van.name },
      vanHead(van, open),
      track(day, van, scale, now, open),
    ),
  );
  const label = (moment) =>
    h("span", { style: { left: scale.at(moment) } }, day.area.time.clock(moment));
  const axis = h(
    "div.van-row.axis",
    { "aria-hidden": true },
    h("div"),
    h("div.track", null, scale.ticks.map(label)),
  );
  const chart = h("div.timeline.scrolls", { "data-key": "timeline" }, axis, rows);
  return card(t("timeline"), legend(vans), chart);
}

function legend(vans) {
  const occurs = (purpose) =>
    vans.some((van) => van.visits.some((visit) => visit.purpose === purpose));
  const swatch = (name, text) => h("li", null, h("span.swatch", { class: name }), text);
  const kinds = ["passenger", "parcel"].map((kind) =>
    h("li", null, kindMark(kind), t(`kind.${kind}`)),
  );
  const rest = [
    swatch("late", t("legend.late")),
    occurs("return") && swatch("undelivered", t("state.undelivered")),
    swatch("rest", t("action.break")),
    occurs("standby") && swatch("standby", t("action.standby")),
    swatch("load", t("legend.load")),
  ];
  return h("ul.legend", { "aria-hidden": true }, kinds, rest);
}

function scaleOf(day, vans) {
  const moments = vans.flatMap((van) => [
    ...(van.shift ?? []),
    van.visits[0]?.moment,
    van.visits.at(-1)?.moment,
  ]);
  const first = Math.min(...moments.filter(Boolean));
  const start = first - (day.area.time.wall(first) % HOUR);
  const hours = Math.max(1, Math.ceil((Math.max(...moments.filter(Boolean)) - start) / HOUR));
  const every = Math.ceil(hours / MAX_LABELLED_HOURS);
  const ticks = Array.from(
    { length: Math.floor(hours / every) + 1 },
    (_, i) => start + i * every * HOUR,
  );
  const percent = (moment) => ((moment - start) / (hours * HOUR)) * 100;
  const at = (moment) => `${percent(moment)}%`;
  const between = (from, to) => ({ left: at(from), width: `${percent(to) - percent(from)}%` });
  const heaviest = vans
    .flatMap(loadsOf)
    .reduce((most, load) => Math.max(most, load.passenger + load.parcel), 1);
  return { start, end: start + hours * HOUR, heaviest, ticks, percent, at, between };
}

function vanHead(van, open) {
  const loads = loadsOf(van);
  const peak = (name) => Math.max(0, ...loads.map((load) => load.amounts.get(name) ?? 0));
  const peaks = inOrder(van.vehicle?.capacity ?? {}).map(([name, room]) =>
    h("span", null, `${capacityName(name)} ${peak(name)}/${room}`),
  );
  const name = button(van.name, () => open.van(van.id), {
    class: ["link", "van-name", vanColour(van)],
    title: t("timetable.of", { van: van.name }),
    "data-key": `van:${van.id}`,
  });
  const top = h("div", null, name, h("small", null, kilometres(van.metres)));
  const broken = van.brokenDown && badge("unserved", t("brokenDown"));
  return h(
    "div.van-head",
    null,
    top,
    broken,
    h("small.peaks", { title: t("timeline.peak") }, peaks),
  );
}

function track(day, van, scale, now, open) {
  const tops = new Map();
  let height = 5;
  for (const kind of ["passenger", "parcel"]) {
    const rides = van.rides.filter((ride) => ride.booking.kind === kind);
    const lanes = lanesOf(rides, (scale.end - scale.start) / 100);
    rides.forEach((ride, i) => tops.set(ride, height + lanes[i] * LANE_PX[kind]));
    height += Math.max(0, ...lanes.map((lane) => lane + 1)) * LANE_PX[kind];
  }
  const bars = van.rides.map((ride) =>
    bar(day, ride, { ...scale.between(ride.from, ride.to), top: `${tops.get(ride)}px` }, open),
  );
  const element = h(
    "div.track",
    { style: { "min-height": `${height + 28}px` } },
    van.shift && h("div.shift", { style: scale.between(...van.shift) }),
    scale.ticks.map((moment) => h("div.tick", { style: { left: scale.at(moment) } })),
    breaksOf(day, van).map((span) =>
      h("div.rest", { style: scale.between(...span), title: t("action.break") }),
    ),
    standbysOf(van).map(({ visit, span }) =>
      h("div.standby", {
        style: scale.between(...span),
        title: standbyText(day.area, visit),
      }),
    ),
    loadChart(van, scale),
    bars,
    now >= scale.start && now <= scale.end && h("div.now", { style: { left: scale.at(now) } }),
  );
  return arrowKeys(element);
}

/** For each ride in order of start, the first lane that is free. */
function lanesOf(rides, shortest) {
  const ends = [];
  return rides.map(({ from, to }) => {
    const free = ends.findIndex((end) => end <= from);
    const lane = free < 0 ? ends.length : free;
    ends[lane] = Math.max(to, from + shortest) + MINUTE;
    return lane;
  });
}

function bar(day, { booking, leg, from, to, progress }, style, open) {
  const { time, stops } = day.area;
  const asked = booking.request.legs[leg];
  const trouble =
    progress.state === "unserved"
      ? t("state.unserved")
      : progress.late_s > 0 && t("late", { by: minutes(progress.late_s) });
  const journey = `${stops.name(asked.from)} → ${stops.name(asked.to)}`;
  const notes = [
    trouble,
    progress.missed_deadline && t("missedDeadline"),
    progress.state === "undelivered" && t("state.undelivered"),
  ];
  const label = [time.span(from, to), t(`kind.${booking.kind}`), booking.name, journey, ...notes]
    .filter(Boolean)
    .join(", ");
  return button(null, () => open.booking(booking.id), {
    class: [
      "ride",
      booking.kind,
      progress.state,
      trouble && "late",
      progress.missed_deadline && "missed-deadline",
    ],
    style,
    title: label,
    "aria-label": label,
    "data-key": `ride:${leg}:${booking.id}`,
  });
}

function breaksOf(day, van) {
  const planned = van.vehicle?.breaks ?? [];
  const opens = (rest) => day.area.time.moment(day.date, parseClock(rest.earliest));
  const taken = van.visits.filter((visit) => visit.action === "break");
  return taken.map((visit, i) => {
    const rest =
      taken.length === planned.length
        ? planned[i]
        : planned.findLast((one) => opens(one) <= visit.moment);
    return [visit.moment, visit.moment + (rest?.duration_s ?? 0) * 1000];
  });
}

/** A standby lasts until the next visit, if that is at its stop. Else only its start is known. */
function standbysOf({ visits }) {
  return visits.flatMap((visit, i) => {
    if (visit.action !== "standby") return [];
    const until = visits[i + 1]?.stop === visit.stop ? visits[i + 1] : visit;
    return { visit, span: [visit.moment, until.moment] };
  });
}

function loadChart(van, scale) {
  const loads = loadsOf(van);
  const top = scale.heaviest;
  const steps = (kind, height) => {
    const line = loads
      .map((load) => `H${scale.percent(load.moment)}V${top - height(load)}`)
      .join("");
    return svg("path", { class: kind, d: `M0 ${top}${line}V${top}Z` });
  };
  const frame = { viewBox: `0 0 100 ${top}`, preserveAspectRatio: "none", "aria-hidden": true };
  const both = steps("parcel", (load) => load.passenger + load.parcel);
  return svg(
    "svg.load",
    frame,
    both,
    steps("passenger", (load) => load.passenger),
  );
}
