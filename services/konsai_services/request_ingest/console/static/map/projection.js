// Between positions on the Earth and points on the map: metres from the first stop, with y down.

import { hasPosition, offset } from "../core/stops.js";

const METRES_PER_DEGREE = 111_195;

/** At least one of the stops must have a position. */
export function projectionOf(stops) {
  const origin = stops.find(hasPosition);
  const [narrowing] = offset(origin, { lat: origin.lat, lon: origin.lon + 1 });
  const rounded = (degrees) => Number(degrees.toFixed(6));
  return {
    pointOf(position) {
      const [east, north] = offset(origin, position);
      return [east * METRES_PER_DEGREE, -north * METRES_PER_DEGREE];
    },
    positionOf([x, y]) {
      const lon = origin.lon + x / METRES_PER_DEGREE / narrowing;
      return {
        lat: rounded(Math.max(-90, Math.min(90, origin.lat - y / METRES_PER_DEGREE))),
        lon: rounded(((((lon + 180) % 360) + 360) % 360) - 180),
      };
    },
  };
}
