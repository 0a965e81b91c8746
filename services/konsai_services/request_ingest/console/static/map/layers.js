// What every map draws above its roads: the stops, and the roads that are closed.

import { svg } from "../core/dom.js";
import { t } from "../core/language.js";
import { sameLink } from "../day/roads.js";
import { stopLabels } from "./labels.js";
import { nearestOn, pathOf } from "./lines.js";

// As far as the service looks for the road that a closure's point is on.
const BLOCKADE_REACH_M = 50;
const NONE = new Map();
const closedLines = new WeakMap();

/** The stops in view, with the names that fit. `visits` counts each one's calls. */
export function stopsLayer(area, atlas, view, { visits = NONE, alerts = NONE } = {}) {
  const inView = ([, [x, y]]) => x > -9 && y > -9 && x < view.width + 9 && y < view.height + 9;
  const all = [...atlas.points].map(([id, point]) => [id, view.place(point)]);
  const places = new Map(all.filter(inView));
  const dot = ([id, [cx, cy]]) =>
    svg(
      "circle.stop",
      {
        cx,
        cy,
        r: visits.has(id) ? 4 : 3,
        class: [visits.has(id) && "visited", alerts.has(id) && "alert"],
      },
      svg("title", null, area.stops.name(id)),
    );
  return [[...places].map(dot), stopLabels(area, places, visits, [view.width, view.height])];
}

export const openRoads = ({ roads }) =>
  ["main", "local", "minor", "link"].flatMap((kind) => roads[kind] ?? []);

/** Where a closure is on the map: for each of its places, the `point` and the road's `line`. */
export function placesOf(atlas, { at = [], links = [] }) {
  const blockade = (position) => {
    const point = atlas.pointOf(position);
    if (!closedLines.get(position))
      closedLines.set(position, nearestOn(openRoads(atlas), point, BLOCKADE_REACH_M)?.line);
    return { point, line: closedLines.get(position), position };
  };
  const closedLink = (link) => {
    const [a, b] = [link.from, link.to].map((id) => atlas.points.get(id));
    const line = atlas.links.find((drawn) => sameLink(drawn.link, link));
    return { point: [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2], line, link };
  };
  return [...(atlas.toScale ? at.map(blockade) : []), ...links.map(closedLink)];
}

/** A no-entry sign at each place, on its stretch of road. */
export function closureLayer(atlas, view, closure, tone) {
  const places = placesOf(atlas, closure);
  const sign = ({ point }) =>
    svg(
      "g.sign",
      { transform: `translate(${view.place(point)})` },
      svg("rect", { x: -8, y: -8, width: 16, height: 16, rx: 8 }),
      svg("path", { d: "M-4 0h8" }),
    );
  const lines = places.map(({ line }) => line).filter(Boolean);
  return svg(
    "g.closure",
    { class: tone },
    svg("title", null, closure.name || t("closure.unnamed")),
    svg("path.stretch", { d: pathOf(lines, view) }),
    places.map(sign),
  );
}
