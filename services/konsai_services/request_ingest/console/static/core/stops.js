import { folded } from "./format.js";
import { t } from "./language.js";

const COMPASS = ["east", "north", "west", "south"];

export const hasPosition = (stop) => Number.isFinite(stop.lat) && Number.isFinite(stop.lon);

/** Degrees east and north from one position to another, in degrees of latitude. */
export function offset(from, to) {
  const east = ((to.lon - from.lon + 540) % 360) - 180;
  return [east * Math.cos((from.lat * Math.PI) / 180), to.lat - from.lat];
}

/** An area's stops by name. Stops that share a name are told apart by their place, or their id. */
export class StopNames {
  constructor(stops) {
    const plain = (stop) => stop.name?.trim() || stop.id;
    const namesakes = new Map();
    for (const stop of stops) {
      const name = folded(plain(stop));
      namesakes.set(name, [...(namesakes.get(name) ?? []), stop]);
    }
    this.labels = new Map();
    for (const group of namesakes.values()) {
      const marks = group.length > 1 ? distinctions(group, stops) : [];
      group.forEach((stop, i) =>
        this.labels.set(stop.id, marks[i] ? `${plain(stop)} (${marks[i]})` : plain(stop)),
      );
    }
    this.index = stops.map(({ id, aliases = [] }) => ({
      id,
      names: [this.labels.get(id), ...aliases].map(folded),
    }));
  }

  name(id) {
    return this.labels.get(id) ?? id;
  }

  /** Ids of the stops that match by name or alias: all of it or the id, its start, any part. */
  search(query) {
    const wanted = folded(query);
    const rank = ({ id, names }) =>
      [
        names.includes(wanted),
        id === query.trim(),
        names.some((name) => name.startsWith(wanted)),
        names.some((name) => name.includes(wanted)),
      ].indexOf(true);
    const found = this.index.map((stop) => [rank(stop), stop.id]).filter(([place]) => place >= 0);
    return found.sort(([a], [b]) => a - b).map(([, id]) => id);
  }
}

function distinctions(group, stops) {
  const ids = group.map((stop) => stop.id);
  if (group.length > 8 || !group.every(hasPosition)) return ids;
  const others = stops.filter((stop) => stop.name && hasPosition(stop) && !group.includes(stop));
  const neighbours = group.map((stop) => neighbour(stop, others));
  const sides = group.map((stop) => side(stop, group));
  // Poles within about 200 m face each other across a road: a neighbour would say little.
  const close = group.every((stop) => Math.hypot(...offset(group[0], stop)) < 0.002);
  const distinct = (marks) => marks.every(Boolean) && new Set(marks).size === group.length;
  return (close ? [sides] : [neighbours, sides]).find(distinct) ?? ids;
}

function neighbour(stop, others) {
  const distances = others.map((other) => Math.hypot(...offset(stop, other)));
  const nearest = others[distances.indexOf(Math.min(...distances))];
  return nearest && t("stop.near", { name: nearest.name });
}

function side(stop, group) {
  const sum = (axis) => group.reduce((total, other) => total + offset(other, stop)[axis], 0);
  const quarter = Math.round(Math.atan2(sum(1), sum(0)) / (Math.PI / 2));
  return t(`stop.${COMPASS.at(quarter)}`);
}
