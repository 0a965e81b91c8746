import { Area } from "../day/area.js";
import { Day } from "../day/day.js";
import { ApiError, get, keep, kept, path } from "./api.js";
import { released } from "./dom.js";
import { followFeed } from "./feed.js";
import { hasPosition } from "./stops.js";

const TICK_MS = 20_000;
const RETRY_MS = 3_000;
const MAX_STOPS_WITH_ROADS = 400;

/**
 * An area and one of its days, kept up to date. Sends "change" after every look at the service,
 * and "feed" for each event of any date. Without the service it has what it last saw.
 */
export class LiveArea extends EventTarget {
  area = null;
  day = null;
  online = null;
  error = null;
  #chosenDate;
  #seen = {};
  #outlineIsStale = true;
  #refreshing = null;
  #again = false;
  #awaitingLook = [];
  #retry;
  #slot;

  constructor(id, { date, forOffice, signal }) {
    super();
    Object.assign(this, { id, forOffice, signal, route: path`areas/${id}` });
    this.#chosenDate = date;
    this.#slot = forOffice ? "office" : "driver";
    this.#adopt(kept(this.#slot, id) ?? {});
    followFeed(`${this.route}/feed`, {
      signal,
      onEvent: (type, data) => this.#onEvent(type, data),
      onLink: (open) => this.refresh(open),
    });
    const tick = setInterval(() => this.refresh(), TICK_MS);
    signal.addEventListener("abort", () => clearInterval(tick));
    addEventListener("online", () => this.refresh(true), { signal });
    document.addEventListener("visibilitychange", () => document.hidden || this.refresh(), {
      signal,
    });
    this.refresh();
  }

  /** The area's time, or null while a manual clock is unset. */
  now(clock = this.#seen.clock) {
    if (!clock?.now) return null;
    return clock.clock === "manual" ? Date.parse(clock.now) : Date.now() + clock.ahead;
  }

  today(area = this.area, clock = this.#seen.clock) {
    const now = this.now(clock);
    return now === null && clock.dates.length
      ? clock.dates[0]
      : area.time.serviceDate(now ?? Date.now());
  }

  get date() {
    return this.#chosenDate ?? this.today();
  }

  /** The first date after the one on show that holds a day, if any. */
  get nextBookedDate() {
    return this.#seen.clock.dates.find((date) => date > this.date);
  }

  /** Shows a date; null follows the area's today. */
  showDate(date) {
    this.#chosenDate = date;
    this.#adopt({ ...this.#seen, day: kept(this.#slot, this.id)?.day ?? this.#seen.day });
    this.#announce();
    return this.refresh();
  }

  /** Fetches again. Calls made meanwhile share one more fetch, so a burst of events costs two. */
  refresh(withOutline = false) {
    this.#outlineIsStale ||= withOutline;
    this.#again = true;
    this.#refreshing ??= (async () => {
      try {
        await null;
        while (this.#again && !this.signal.aborted) {
          this.#again = false;
          const started = performance.now();
          const awaiting = this.#awaitingLook.splice(0);
          await this.#fetchOnce();
          awaiting.forEach((resolve) => resolve());
          const rest = Math.min(1000, 100 + performance.now() - started);
          if (this.#again) await new Promise((resolve) => setTimeout(resolve, rest));
        }
      } finally {
        this.#refreshing = null;
      }
    })();
    return this.#refreshing;
  }

  /** Resolves once the service has been asked again, without waiting for a burst to end. */
  nextLook() {
    this.refresh();
    return new Promise((resolve) => this.#awaitingLook.push(resolve));
  }

  #onEvent(type, data) {
    this.dispatchEvent(new CustomEvent("feed", { detail: { type, data } }));
    const wholeArea = type === "area" || type === "reset";
    if (wholeArea || !this.area || !data.date || data.date === this.date) this.refresh(wholeArea);
  }

  async #fetchOnce() {
    clearTimeout(this.#retry);
    try {
      const seen = await this.#fetchAll();
      await released();
      if (this.signal.aborted) return;
      // A driver's look at another date must not cost the copy of today that works offline.
      if (this.forOffice || seen.day.date === this.today(this.#areaOf(seen.outline), seen.clock))
        keep(this.#slot, this.id, seen);
      this.#adopt(seen);
      this.error = null;
      // Fares that come out unchanged bring no event.
      if (this.forOffice && !seen.day.accounts)
        this.#retry = setTimeout(() => this.refresh(), RETRY_MS);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      this.#outlineIsStale = true;
      this.error = error;
      this.#retry = setTimeout(() => this.refresh(), RETRY_MS);
    }
    this.online = !this.error?.passing;
    this.#announce();
  }

  async #fetchAll() {
    const askedAt = Date.now();
    const stale = this.#outlineIsStale;
    this.#outlineIsStale = false;
    const [outline, clock] = await Promise.all([
      stale ? this.#fetchOutline() : this.#seen.outline,
      get(`${this.route}/clock`).then((told) => ({
        ...told,
        ahead: Date.parse(told.now) - Date.now(),
      })),
    ]);
    const date = this.#chosenDate ?? this.today(this.#areaOf(outline), clock);
    const days = `${this.route}/days/${date}`;
    const [result, accounts] = await Promise.all([
      get(days),
      this.forOffice ? get(`${days}/accounts`) : null,
    ]);
    // After the result, so that every request which it names is there.
    const { requests } = await get(`${days}/requests`);
    return { outline, clock, askedAt, day: { date, result, requests, accounts } };
  }

  async #fetchOutline() {
    const outline = await get(`${this.route}/outline`);
    if (outline.version === this.#seen.outline?.version) return this.#seen.outline;
    if (!this.forOffice || outline.stops.length > MAX_STOPS_WITH_ROADS) return outline;
    // The map fetches a kept network by itself, and only when it is shown.
    if (outline.roads) return outline;
    const { travel } = await get(this.route);
    // The map draws links. It needs a matrix only to place stops that have no position.
    const roads = outline.stops.every(hasPosition) ? { links: travel.links } : travel;
    return { ...outline, travel: roads };
  }

  #areaOf(outline) {
    return this.area?.outline === outline ? this.area : new Area(outline);
  }

  #adopt(seen) {
    this.#seen = seen;
    if (!seen.outline) return;
    this.askedAt = seen.askedAt;
    this.area = this.#areaOf(seen.outline);
    const { day } = seen;
    // The last fares stay on show while the service works out new ones.
    const priced = day.accounts && day.result.fares;
    const last = this.day?.date === day.date ? this.day : {};
    const [fares, accounts] = priced
      ? [day.result.fares, day.accounts]
      : [last.fares, last.accounts];
    const shown = { ...day, accounts, result: { ...day.result, fares } };
    this.day = day.date === this.date ? new Day(this.area, shown) : null;
  }

  #announce() {
    if (!this.signal.aborted) this.dispatchEvent(new Event("change"));
  }
}
