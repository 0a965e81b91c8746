// Where each stop is drawn: by its position or, where most have none, by the roads between them.

import { hasPosition } from "../core/stops.js";
import { projectionOf } from "../map/projection.js";

const layouts = new WeakMap();

/** { points: id -> [x, y] with y down, toScale: whether they are metres on the ground }. */
export function layoutOf(outline) {
  if (!layouts.has(outline)) {
    const { stops, travel } = outline;
    const toScale = stops.filter(hasPosition).length * 2 > stops.length;
    const points = toScale
      ? projected(stops)
      : travel
        ? fitted(roadMetres(stops, travel))
        : spiral(stops);
    layouts.set(outline, {
      toScale,
      points: new Map(stops.map((stop, i) => [stop.id, points[i]])),
    });
  }
  return layouts.get(outline);
}

/** The few stops without a position stand in a row below the others. */
function projected(stops) {
  const place = projectionOf(stops).pointOf;
  const [[left, right], [top, bottom]] = extent(stops.filter(hasPosition).map(place));
  const size = Math.max(right - left, bottom - top, 100);
  const unplaced = stops.filter((stop) => !hasPosition(stop));
  const inRow = (stop) => [
    left + (size * (unplaced.indexOf(stop) + 0.5)) / unplaced.length,
    bottom + size / 10,
  ];
  return stops.map((stop) => (hasPosition(stop) ? place(stop) : inRow(stop)));
}

export function extent(points) {
  return [0, 1]
    .map((axis) => points.map((point) => point[axis]))
    .map((all) => [Math.min(...all), Math.max(...all)]);
}

function spiral(items) {
  const goldenAngle = Math.PI * (3 - Math.sqrt(5));
  return items.map((_, i) =>
    [1.6 * Math.cos(i * goldenAngle), Math.sin(i * goldenAngle)].map((v) => v * Math.sqrt(i + 0.5)),
  );
}

/** The shortest distance between each two stops, whichever way the roads run. */
function roadMetres(stops, travel) {
  const index = new Map(stops.map((stop, i) => [stop.id, i]));
  const metres = stops.map(() => new Float64Array(stops.length).fill(Infinity));
  const join = (i, j, length) =>
    (metres[i][j] = metres[j][i] = Math.min(metres[i][j], length ?? Infinity));
  for (const link of travel.links ?? [])
    join(index.get(link.from), index.get(link.to), link.distance_m);
  travel.distance_m?.forEach((row, i) => row.forEach((length, j) => join(i, j, length)));
  metres.forEach((via, k) => {
    for (const row of metres) {
      for (let j = 0; j < row.length; j++) row[j] = Math.min(row[j], row[k] + via[j]);
    }
  });
  const longest = Math.max(1, ...metres.map((row) => Math.max(0, ...row.filter(Number.isFinite))));
  return metres.map((row) => row.map((length) => Math.max(0.02, Math.min(1, length / longest))));
}

/** Points whose distances come close to the given ones: stress descent, pair by pair. */
function fitted(distances) {
  const points = spiral(distances).map((point) =>
    point.map((v) => v / Math.sqrt(distances.length)),
  );
  for (let rate = 1; rate > 0.0005; rate *= 0.85) {
    points.forEach((a, i) => {
      for (let j = 0; j < i; j++) {
        const b = points[j];
        const [dx, dy, wanted] = [a[0] - b[0], a[1] - b[1], distances[i][j]];
        const length = Math.sqrt(dx * dx + dy * dy) || 1e-9;
        const pull = (Math.min(1, rate / wanted ** 2) * (length - wanted)) / (2 * length);
        [a[0], a[1], b[0], b[1]] = [
          a[0] - pull * dx,
          a[1] - pull * dy,
          b[0] + pull * dx,
          b[1] + pull * dy,
        ];
      }
    });
  }
  return widest(points);
}

/** The points turned so that their long side lies across the page. */
function widest(points) {
  const mean = (value) => points.reduce((sum, point) => sum + value(point), 0) / points.length;
  const [cx, cy] = [mean(([x]) => x), mean(([, y]) => y)];
  const angle =
    Math.atan2(
      2 * mean(([x, y]) => (x - cx) * (y - cy)),
      mean(([x, y]) => (x - cx) ** 2 - (y - cy) ** 2),
    ) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return points.map(([x, y]) => [x * cos + y * sin, y * cos - x * sin]);
}
