// A day's map: the stops, each van's way among them, and the roads that are closed.

import { button, card, fill, h, svg } from "../core/dom.js";
import { t } from "../core/language.js";
import { atlasOf } from "../map/atlas.js";
import { mapFrame } from "../map/frame.js";
import { closureLayer, stopsLayer } from "../map/layers.js";
import { pathOf } from "../map/lines.js";
import { vanColour } from "./marks.js";

/** show(day, now) draws a day. The user's zoom and choice of van outlast it. */
export function dayMap() {
  let day, now, atlas, vans;
  let only = null;
  const [chips, note] = [h("div.chips"), h("p.hint")];
  const map = mapFrame({ draw });

  function draw(view) {
    const visits = new Map();
    for (const { id } of vans.flatMap(stopsOf)) visits.set(id, (visits.get(id) ?? 0) + 1);
    const troubled = day.bookings.filter((booking) => booking.troubled);
    const alerts = new Set(troubled.flatMap(({ request }) => request.legs.map((leg) => leg.from)));
    return [
      vans.map((van) => way(atlas, view, van, hopsOf(atlas, day.date, van), now)),
      atlas.closuresOn(day.date).map((closure) => closureLayer(atlas, view, closure)),
      stopsLayer(day.area, atlas, view, { visits, alerts }),
      vans.map((van) => marker(atlas, view, van, now)),
    ];
  }

  function toggle(van) {
    const choose = () => {
      only = van.id === only ? null : van.id;
      show(day, now);
    };
    return button(van.name, choose, {
      class: ["chip", "van-name", vanColour(van)],
      title: t("map.only", { van: van.name }),
      "aria-pressed": van.id === only,
      "data-key": `map:${van.id}`,
    });
  }

  function show(nextDay, nextNow) {
    [day, now, atlas] = [nextDay, nextNow, atlasOf(nextDay.area)];
    const works = (van) => van.brokenDown || van.visits.some(({ action }) => action !== "break");
    const busy = day.vans.filter(works);
    vans = busy.some((van) => van.id === only) ? busy.filter((van) => van.id === only) : busy;
    fill(chips, busy.length > 1 && busy.map(toggle));
    fill(note, noteOn(atlas));
    const label = t("map.label", { stops: atlas.points.size, vans: vans.length });
    map.show(atlas, label, () => busy.flatMap((van) => cornersOf(atlas, day.date, van)));
  }

  return { element: h("div", null, card(t("map"), chips, map.element, note)), show };
}

function noteOn({ toScale, kept }) {
  if (!toScale) return t("map.sketch");
  return kept ? kept.source === "shapes" && t("map.shapes") : t("map.note");
}

/** Whether the driver has left for a visit that does not count as made yet, whatever its time. */
const awaited = ({ action, reported, progress }) =>
  reported === "departed" &&
  ((action === "pickup" && progress.state === "planned") ||
    (action === "dropoff" && progress.state === "aboard"));

/** The stops that a van calls at in order, from its start. One that broke down never gets home. */
function stopsOf({ vehicle, visits, brokenDown }) {
  const held = visits.findIndex(awaited);
  const calls = visits.map((visit, i) => ({
    id: visit.stop,
    moment: held >= 0 && i >= held ? Infinity : visit.moment,
  }));
  if (!vehicle) return calls;
  const home = brokenDown ? [] : [{ id: vehicle.end, moment: calls.at(-1).moment }];
  return [{ id: vehicle.start, moment: -Infinity }, ...calls, ...home];
}

/** Each drive from one call to the next: its two ends, its line if known, and when it ends. */
function hopsOf(atlas, date, van) {
  const stops = stopsOf(van).filter(({ id }) => atlas.points.has(id));
  const hops = stops.slice(1).map(({ id, moment }, i) => ({ ids: [stops[i].id, id], moment }));
  return hops
    .filter(({ ids }) => ids[0] !== ids[1])
    .map(({ ids, moment }) => ({
      ends: ids.map((id) => atlas.points.get(id)),
      line: atlas.way(date, ...ids),
      moment,
    }));
}

const cornersOf = (atlas, date, van) =>
  hopsOf(atlas, date, van).flatMap(({ ends, line }) =>
    line ? [line.box.slice(0, 2), line.box.slice(2)] : ends,
  );

function way(atlas, view, van, hops, now) {
  const underWay = now !== null && now < stopsOf(van).at(-1)?.moment;
  const parts = { past: "", ahead: "", unmapped: "" };
  for (const { ends, line, moment } of hops) {
    const timing = underWay && moment <= now ? "past" : "ahead";
    const part = atlas.kept && !line ? "unmapped" : timing;
    parts[part] += line ? pathOf([line], view) : arc(...ends.map(view.place), van.index);
  }
  const paths = Object.entries(parts).map(([part, d]) => svg("path", { class: part, d }));
  // On shared roads the vans run side by side.
  const shift = hops.some(({ line }) => line) ? [-1.1, 1.1, -3, 3][van.index % 4] : 0;
  return svg("g.way", { class: vanColour(van), transform: `translate(${shift} ${shift})` }, paths);
}

/** A slight bend keeps the two directions, and different vans, apart. */
function arc([x1, y1], [x2, y2], index) {
  const bend = 0.05 + 0.03 * (index % 4);
  return `M${x1} ${y1}Q${(x1 + x2) / 2 + (y2 - y1) * bend} ${(y1 + y2) / 2 - (x2 - x1) * bend} ${x2} ${y2}`;
}

/** The van, at the last stop that its plan has passed. One that broke down stays on the map. */
function marker(atlas, view, van, now) {
  const working = now !== null && van.shift && now >= van.shift[0] && now <= van.shift[1];
  if (!working && !van.brokenDown) return null;
  const passed = ({ moment }) => moment <= (now ?? Number.MAX_VALUE);
  const stop = stopsOf(van).findLast(passed)?.id;
  if (!atlas.points.has(stop)) return null;
  const place = view.place(atlas.points.get(stop));
  const [x, y] = [place[0] - 8 + 5 * (van.index % 3), place[1] - 15];
  return svg(
    "path.marker",
    {
      class: [vanColour(van), van.brokenDown && "broken-down"],
      d: `M${x} ${y}h9l4 4v5h-13z`,
      "data-stop": stop,
    },
    svg("title", null, van.brokenDown ? t("map.brokenDown", { van: van.name }) : van.name),
  );
}
