// The stops, and each van's way among them, drawn without map tiles.

import { button, card, h, svg } from "../core/dom.js";
import { t } from "../core/language.js";
import { extent, layoutOf } from "./layout.js";
import { stopLabels } from "./map-labels.js";
import { vanColour } from "./marks.js";
import { stopsBetween } from "./roads.js";

const [WIDTH, HEIGHT, MARGIN] = [520, 340, 26];

/** `only` is the id of the one van to show, if any; choose(id) changes it. */
export function mapCard(day, now, only, choose) {
  const busy = day.vans.filter((van) => van.visits.some((visit) => visit.action !== "break"));
  const vans = busy.some((van) => van.id === only) ? busy.filter((van) => van.id === only) : busy;
  const toggle = (van) =>
    button(van.id, () => choose(van.id === only ? null : van.id), {
      class: ["chip", "van-name", vanColour(van)],
      title: t("map.only", { van: van.id }),
      "aria-pressed": van.id === only,
      "data-key": `map:${van.id}`,
    });
  const { points, toScale } = layoutOf(day.area.outline);
  const passed = busy.flatMap((van) => hopsOf(day.area.outline, van).flatMap((hop) => hop.passed));
  const { places, unit } = framed(points, new Set(passed));
  const visits = new Map();
  for (const stop of vans.flatMap(stopsOf)) visits.set(stop.id, (visits.get(stop.id) ?? 0) + 1);
  const troubled = day.bookings.filter((booking) => booking.troubled);
  const alerts = new Set(
    troubled.flatMap((booking) => booking.request.legs.map((leg) => leg.from)),
  );
  const dot = ([id, [cx, cy]]) =>
    svg(
      "circle.stop",
      {
        cx,
        cy,
        r: visits.has(id) ? 3.6 : 2.2,
        class: [visits.has(id) && "visited", alerts.has(id) && "alert"],
      },
      svg("title", null, day.area.stops.name(id)),
    );
  const drawing = svg(
    "svg.map",
    {
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
      role: "img",
      "aria-label": t("map.label", { stops: places.size, vans: vans.length }),
    },
    roads(day.area.outline, places),
    vans.map((van) => way(day.area.outline, van, places, now)),
    [...places].map(dot),
    stopLabels(day.area, places, visits, [WIDTH, HEIGHT]),
    vans.map((van) => marker(van, places, now)),
    toScale && scaleBar(unit),
  );
  const note = h("p.hint", null, t(toScale ? "map.note" : "map.sketch"));
  return card(t("map"), h("div.chips", null, busy.length > 1 && busy.map(toggle)), drawing, note);
}

/** Fits the stops in use, or all if none is. It never zooms in more than three times. */
function framed(points, used) {
  const fit = ([[left, right], [top, bottom]]) =>
    Math.max((right - left) / (WIDTH - 2 * MARGIN), (bottom - top) / (HEIGHT - 2 * MARGIN));
  const all = extent([...points.values()]);
  const shown = used.size ? extent([...used].map((id) => points.get(id))) : all;
  const [[left, right], [top, bottom]] = shown;
  const unit = Math.max(fit(shown), fit(all) / 3) || 1;
  const place = ([x, y]) => [
    WIDTH / 2 + (x - (left + right) / 2) / unit,
    HEIGHT / 2 + (y - (top + bottom) / 2) / unit,
  ];
  return { unit, places: new Map([...points].map(([id, point]) => [id, place(point)])) };
}

/** Whether the driver has left for a visit that does not count as made yet, whatever its time. */
const awaited = ({ action, reported, progress }) =>
  reported === "departed" &&
  ((action === "pickup" && progress.state === "planned") ||
    (action === "dropoff" && progress.state === "aboard"));

/** The stops that a van calls at in order, from its start to its end. */
function stopsOf({ vehicle, visits }) {
  const held = visits.findIndex(awaited);
  const calls = visits.map((visit, i) => ({
    id: visit.stop,
    moment: held >= 0 && i >= held ? Infinity : visit.moment,
  }));
  if (!vehicle) return calls;
  return [
    { id: vehicle.start, moment: -Infinity },
    ...calls,
    { id: vehicle.end, moment: calls.at(-1).moment },
  ];
}

function roads(outline, places) {
  const lines = (outline.travel?.links ?? []).map(
    (link) => `M${places.get(link.from)}L${places.get(link.to)}`,
  );
  return svg("path.roads", { d: lines.join("") });
}

/** Each drive from one call to the next: the stops that it passes, and when it ends. */
function hopsOf(outline, van) {
  const known = layoutOf(outline).points;
  const stops = stopsOf(van).filter((stop) => known.has(stop.id));
  return stops
    .slice(1)
    .map(({ id, moment }, i) => ({ passed: stopsBetween(outline, stops[i].id, id), moment }));
}

function way(outline, van, places, now) {
  const underWay = now !== null && now < stopsOf(van).at(-1).moment;
  const lines = { past: "", ahead: "" };
  for (const { passed, moment } of hopsOf(outline, van)) {
    const points = passed.map((id) => places.get(id));
    const part = underWay && moment <= now ? "past" : "ahead";
    lines[part] += outline.travel?.links ? `M${points.join("L")}` : arc(...points, van.index);
  }
  const paths = Object.entries(lines).map(([part, d]) => svg("path", { class: part, d }));
  // On shared roads the vans run side by side.
  const shift = outline.travel?.links ? [-1.1, 1.1, -3, 3][van.index % 4] : 0;
  return svg("g.way", { class: vanColour(van), transform: `translate(${shift} ${shift})` }, paths);
}

/** A slight bend keeps the two directions, and different vans, apart. */
function arc([x1, y1], [x2, y2], index) {
  const bend = 0.05 + 0.03 * (index % 4);
  return `M${x1} ${y1}Q${(x1 + x2) / 2 + (y2 - y1) * bend} ${(y1 + y2) / 2 - (x2 - x1) * bend} ${x2} ${y2}`;
}

/** The van, at the last stop that its plan has passed. */
function marker(van, places, now) {
  if (now === null || !van.shift || now < van.shift[0] || now > van.shift[1]) return null;
  const place = places.get(stopsOf(van).findLast((stop) => stop.moment <= now).id);
  if (!place) return null;
  const [x, y] = [place[0] - 8 + 5 * (van.index % 3), place[1] - 15];
  return svg(
    "path.marker",
    { class: vanColour(van), d: `M${x} ${y}h9l4 4v5h-13z` },
    svg("title", null, van.id),
  );
}

function scaleBar(unit) {
  const power = 10 ** Math.floor(Math.log10(unit * 90));
  const metres = [5, 2, 1].map((times) => times * power).find((length) => length <= unit * 90);
  const label = metres >= 1000 ? `${metres / 1000} km` : `${metres} m`;
  const [y, length] = [HEIGHT - 8, metres / unit];
  return svg(
    "g.scale",
    null,
    svg("path", { d: `M10 ${y - 4}v4h${length}v-4` }),
    svg("text", { x: length + 15, y }, label),
  );
}
