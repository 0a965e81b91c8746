// All that the map knows of one version of an area: its stops, its roads, and the ways along them.

import { ApiError, authorization, call, path } from "../core/api.js";
import { layoutOf } from "../day/layout.js";
import { stopsBetween } from "../day/roads.js";
import { decoded, lineThrough } from "./lines.js";
import { projectionOf } from "./projection.js";

const PAIRS_A_CALL = 200;
const RETRY_MS = 10_000;
const atlases = new WeakMap();

export function atlasOf({ outline }) {
  if (!atlases.has(outline)) atlases.set(outline, new Atlas(outline));
  return atlases.get(outline);
}

/** The service's answers. Only a map that is on show asks for them. */
const served = (route) => ({
  async lines() {
    // Unlike other answers this one is left to the browser's cache, which asks if it has changed.
    const answer = await fetch(`v1/${route}`, { headers: authorization() }).catch(() => null);
    const drawing = answer?.ok && (await answer.json().catch(() => null));
    if (!drawing) throw new ApiError(answer?.status ?? 0);
    return drawing.lines;
  },
  ways: async (date, pairs) => (await call("POST", `${route}/ways`, { date, pairs })).body.ways,
});

/** A report holds the same answers in its page. */
const embedded = ({ lines, ways, dates }) => ({
  lines: async () => lines,
  ways: async (date, pairs) => pairs.map((pair) => ways[dates[date][pair.join("\n")]]),
});

/** Sends "change" when roads or ways have arrived. */
class Atlas extends EventTarget {
  /** Lines by kind of road. */
  roads = {};
  #source;
  #loaded = false;
  #ways = new Map();
  #wanted = new Map();
  #fetching = false;
  #restsUntil = 0;

  constructor(outline) {
    super();
    const { points, toScale } = layoutOf(outline);
    Object.assign(this, { outline, points, toScale }, toScale && projectionOf(outline.stops));
    this.kept = toScale ? outline.roads : null;
    this.links = (outline.travel?.links ?? []).map(({ from, to }) => ({
      ...this.#lineOf([from, to]),
      link: { from, to },
    }));
    this.#source = outline.map ? embedded(outline.map) : served(path`areas/${outline.id}/map`);
    if (!this.kept) this.roads = { link: this.links };
  }

  /**
   * Whether a point means the same here as in the last version. If so its roads stay on show
   * until these have come, so that an edit does not blank the map.
   */
  takeOver(last) {
    const origin = (atlas) => atlas?.toScale && JSON.stringify(atlas.positionOf([0, 0]));
    const same = this.toScale && origin(this) === origin(last);
    if (same && this.kept && last.kept && !this.#loaded) this.roads = { ...last.roads };
    return same;
  }

  closuresOn(date) {
    const holds = ({ from, to }) => from <= date && date <= (to ?? date);
    return (this.outline.road_closures ?? []).filter(holds);
  }

  /** The line that a van follows between two stops; null if none is known, or not yet. */
  way(date, from, to) {
    if (!this.kept && !this.links.length) return null;
    const closures = this.closuresOn(date);
    const key = JSON.stringify([closures.map(({ id }) => id), from, to]);
    if (this.#ways.has(key)) return this.#ways.get(key);
    if (this.kept) {
      this.#wanted.set(key, { date, pair: [from, to] });
      return null;
    }
    const closed = closures.flatMap(({ links }) => links);
    this.#ways.set(key, this.#lineOf(stopsBetween(this.outline, from, to, closed)));
    return this.#ways.get(key);
  }

  /** Gets the roads, and the ways that were asked for. If that fails, a later call tries again. */
  async fetchMissing() {
    if (!this.kept || this.#fetching || Date.now() < this.#restsUntil) return;
    this.#fetching = true;
    try {
      if (!this.#loaded) await this.#fetchRoads();
      while (this.#wanted.size) await this.#fetchWays();
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      this.#restsUntil = Date.now() + RETRY_MS;
    } finally {
      this.#fetching = false;
    }
  }

  async #fetchRoads() {
    for (const [kind, texts] of Object.entries(await this.#source.lines()))
      this.roads[kind] = texts.map((text) => lineThrough(decoded(text).map(this.pointOf)));
    this.#loaded = true;
    this.dispatchEvent(new Event("change"));
  }

  async #fetchWays() {
    const [{ date }] = this.#wanted.values();
    const batch = [...this.#wanted].filter(([, way]) => way.date === date).slice(0, PAIRS_A_CALL);
    const pairs = batch.map(([, { pair }]) => pair);
    const texts = await this.#source.ways(date, pairs);
    batch.forEach(([key], i) => {
      const [start, end] = pairs[i].map((id) => this.points.get(id));
      const between = texts[i] && decoded(texts[i]).map(this.pointOf);
      this.#ways.set(key, between ? lineThrough([start, ...between, end]) : null);
      this.#wanted.delete(key);
    });
    this.dispatchEvent(new Event("change"));
  }

  #lineOf(stops) {
    return lineThrough(stops.map((id) => this.points.get(id)));
  }
}
