// A van's reports, stored on the phone before they are sent. Each keeps its id through every
// try, and the service drops repeats by id, so each takes effect once.

import { ApiError, call, path, randomId } from "../core/api.js";
import { forget, load, namesFrom, save } from "../core/storage.js";

const RETRY_MS = 4000;
const MOST_UNDOS = 10;

/** An entry is waiting, sent or refused. Sends "delivered" when one stops waiting. */
export class Outbox extends EventTarget {
  durable = true;
  #sending = false;

  constructor(area, vehicle, signal) {
    super();
    this.route = path`areas/${area}/vehicles/${vehicle}/reports`;
    // One stored item for each report, so that two tabs cannot overwrite each other's.
    this.prefix = `report.${this.route}.`;
    this.lastName = `lastReport.${this.route}`;
    this.signal = signal;
    const retry = setInterval(() => this.flush(), RETRY_MS);
    signal.addEventListener("abort", () => clearInterval(retry));
    addEventListener("online", () => this.flush(), { signal });
    this.flush();
  }

  /** The entries in these states, oldest first. */
  entries(...states) {
    const all = namesFrom(this.prefix).map(load).filter(Boolean);
    return all
      .filter((entry) => !states.length || states.includes(entry.state))
      .sort((a, b) => a.order - b.order);
  }

  /** { report, before } for the newest report that can be taken back. It outlasts its entry. */
  get last() {
    return this.#standing().at(-1);
  }

  /** `before` has the visits that the report changes, to show again if it is taken back. */
  add(fields, before) {
    const report = { ...fields, id: randomId(5) };
    save(this.lastName, [...this.#standing(), { report, before }].slice(-MOST_UNDOS));
    this.#queue({ report });
  }

  /** Takes back what `last` gave. Its report is still sent, as an earlier try may have arrived. */
  withdraw(last, time) {
    this.#dropStanding(last.report);
    const report = { type: "withdrawn", report: last.report.id, time, id: randomId(5) };
    this.#queue({ report, undoes: last });
  }

  remove({ report }) {
    forget(this.prefix + report.id);
  }

  /**
   * Forgets the reports that a plan asked for at this moment already shows. They go in order, so
   * that no report is left behind without its withdrawal.
   */
  settle(askedAt) {
    for (const entry of this.entries("waiting", "sent")) {
      if (entry.state === "waiting" || entry.settlesAt > askedAt) break;
      this.remove(entry);
    }
  }

  /** Sends in order, and stops at the first that cannot be delivered yet. */
  async flush() {
    if (this.#sending) return;
    this.#sending = true;
    try {
      for (let entry; !this.signal.aborted && (entry = this.#next());) {
        const outcome = await this.#deliver(entry.report);
        if (!outcome) break;
        this.#store({ ...entry, ...outcome });
        if (outcome.state === "refused") this.#dropStanding(entry.report);
        this.dispatchEvent(new Event("delivered"));
      }
    } finally {
      this.#sending = false;
    }
  }

  /** A withdrawal goes just ahead of its report, so that a slip never moves anybody's booking. */
  #next() {
    const waiting = this.entries("waiting");
    return waiting.find(({ report }) => report.report === waiting[0].report.id) ?? waiting[0];
  }

  /** Oldest first. An earlier edition of the page stored just the one. */
  #standing() {
    return [load(this.lastName) ?? []].flat();
  }

  #dropStanding({ id }) {
    save(
      this.lastName,
      this.#standing().filter(({ report }) => report.id !== id),
    );
  }

  #queue(entry) {
    const order = (this.entries().at(-1)?.order ?? 0) + 1;
    this.#store({ ...entry, order, state: "waiting" });
    this.flush();
  }

  async #deliver(report) {
    try {
      const { body } = await call("POST", this.route, report);
      if (body.status === "refused") return { state: "refused", detail: body.detail };
      return { state: "sent", settlesAt: Date.now() + (body.status === "pending" ? 60_000 : 0) };
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      // A revoked key is no fault of the report, which waits for the van's next key.
      return error.passing || error.status === 401
        ? null
        : { state: "refused", detail: error.message };
    }
  }

  #store(entry) {
    this.durable = save(this.prefix + entry.report.id, entry);
  }
}
