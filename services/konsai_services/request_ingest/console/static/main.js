// Signs in, then starts the page that suits the key: the office's or the driver's.

import { forgetUnfinishedBookings } from "./bookings/form.js";
import { ApiError, explain, get, keep, kept, signedIn, useKey } from "./core/api.js";
import { fill } from "./core/dom.js";
import { t } from "./core/language.js";
import { place } from "./core/place.js";
import { driverPage } from "./driver/page.js";
import { officePage } from "./office/page.js";
import { startAreaPage } from "./places/start-area.js";
import { noticePage, signInPage } from "./sign-in.js";

const root = document.getElementById("app");
let running = new AbortController();

/** Ends the page on show, and returns the signal that will end the next. */
function restart() {
  running.abort();
  running = new AbortController();
  document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
  return running.signal;
}

function signOut(message) {
  restart();
  forgetUnfinishedBookings();
  useKey(null);
  fill(
    root,
    signInPage(message, signIn, () => signOut()),
  );
  root.querySelector("input").focus();
}

function signIn(key) {
  // Anything else could not be put in a header, let alone be a key.
  if (!/^[\x20-\x7e]+$/.test(key)) return signOut(t("error.401"));
  useKey(key);
  return start();
}

async function identify() {
  const me = await get("me");
  return keep("me", null, { ...me, areas: me.area ? [me.area] : (await get("areas")).areas });
}

async function start() {
  const linked = place.get("key");
  if (linked) {
    place.replace({ key: null });
    return signIn(linked);
  }
  if (!signedIn()) return signOut();
  const signal = restart();
  const session = { signal, signOut: () => signOut(), restart: start };
  let me = kept("me", null);
  // A driver's key never changes its van, and on a weak signal the page must not wait.
  if (me?.role !== "driver") {
    try {
      me = await identify();
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      if (!me && !signal.aborted) return fill(root, noticePage(explain(error), session));
    }
  }
  return signal.aborted ? undefined : fill(root, pageFor(me, session));
}

function pageFor(me, session) {
  if (me.role === "driver") return driverPage(me.area, me.vehicle, session);
  if (me.role !== "operator") return noticePage(t("signIn.appKey"), session);
  if (!me.areas.length || place.get("view") === "new-area") return startAreaPage(session, me);
  const area = me.areas.includes(place.get("area")) ? place.get("area") : me.areas[0];
  if (place.get("van")) return driverPage(area, place.get("van"), session, { fromOffice: true });
  return officePage(me, area, session);
}

addEventListener("konsai:key-refused", () => signOut(t("error.401")));
addEventListener("hashchange", start);
// Browsers allow a worker only on HTTPS or localhost. Without it all works but opening offline.
navigator.serviceWorker?.register("offline.js").catch(() => {});
start();
