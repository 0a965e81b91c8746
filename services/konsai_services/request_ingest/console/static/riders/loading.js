// What the riders' views share: keeping an answer of the service on show, and acting on it.

import { explain, get } from "../core/api.js";
import { fill, h, released } from "../core/dom.js";

const GATHER_MS = 400;

/**
 * Draws `route()`'s answer in an element. It is drawn again only if it has changed, and an answer
 * that a later one has overtaken is dropped.
 */
export function remote(route, draw, element = h("div.stack")) {
  let [asked, shown, timer] = [0, null, null];
  async function reload() {
    clearTimeout(timer);
    timer = null;
    const turn = ++asked;
    const routes = [route()].flat();
    let [seen, content] = [];
    try {
      const answers = await Promise.all(routes.map(get));
      [seen, content] = [JSON.stringify([routes, answers]), () => draw(...answers)];
    } catch (error) {
      const why = explain(error);
      // What is on show stays through an outage; the page's banner tells of that.
      if (error.passing && shown?.includes(JSON.stringify(routes))) return;
      [seen, content] = [why, () => h("p.fault", null, why)];
    }
    await released();
    if (turn !== asked || seen === shown) return;
    shown = seen;
    fill(element, content());
  }
  /** For a burst of events, which then costs one call. */
  const reloadSoon = () => (timer ??= setTimeout(reload, GATHER_MS));
  return { element, reload, reloadSoon };
}

/** Calls `again` after any event of the feed, for as long as the element is on show. */
export function whileShown(live, element, again) {
  live.addEventListener("feed", () => element.offsetParent && again());
}

/** Runs one action at a time, and says in `fault` why one failed. Resolves to whether it worked. */
export function attempts(explained = explain) {
  const fault = h("p.fault", { role: "alert" });
  let busy = false;
  async function attempt(action) {
    if (busy) return false;
    busy = true;
    fault.textContent = "";
    try {
      await action();
      return true;
    } catch (error) {
      fault.textContent = explained(error);
      return false;
    } finally {
      busy = false;
    }
  }
  return { fault, attempt };
}
