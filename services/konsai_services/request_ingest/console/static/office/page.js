// The dispatcher's console: the top bar, the date, and one view at a time.

import { explain } from "../core/api.js";
import { button, fill, h, select } from "../core/dom.js";
import { longDate } from "../core/format.js";
import { brand, languageButton, linkState, signOutButton } from "../core/header.js";
import { t } from "../core/language.js";
import { changesFor, detailsIn } from "../core/links.js";
import { LiveArea } from "../core/live-area.js";
import { place } from "../core/place.js";
import { addDays, validDate } from "../core/times.js";
import { navigation } from "./navigation.js";
import { VIEWS } from "./views.js";

export function officePage(me, areaId, { signal, signOut, restart }) {
  const live = new LiveArea(areaId, {
    date: validDate(place.get("date")),
    forOffice: true,
    signal,
  });
  // A view is kept once made, so that a half-taken booking survives a look at the fares.
  const views = {};
  let current = Object.hasOwn(VIEWS, place.get("view")) ? place.get("view") : "day";
  // What a link asked of the view, until the view is there to be told.
  let asked = detailsIn(place.all());
  const [state, notice] = [h("span.state"), h("p.banner", { role: "status" })];
  const tabs = navigation(live);
  const dates = dateBar(live);
  const head = h("div.view-head", null, tabs.views, dates.element);
  const main = h("main.office", null, notice, head);

  function draw() {
    document.title = `${t(`view.${current}`)} · ${areaId} · Konsai`;
    main.dataset.view = current;
    tabs.show(current);
    fill(state, linkState(live));
    const trouble = live.error
      ? [explain(live.error), live.day ? t("link.lastSeen") : ""].join(" ")
      : "";
    if (notice.textContent !== trouble) notice.textContent = trouble;
    dates.element.hidden = !live.area || !VIEWS[current].dated;
    head.hidden = tabs.views.hidden && dates.element.hidden;
    if (!live.area) return;
    dates.update();
    if (!views[current]) main.append((views[current] = VIEWS[current].make(live, me)).element);
    for (const [name, view] of Object.entries(views)) view.element.hidden = name !== current;
    views[current].update();
    const details = asked;
    asked = null;
    if (details) views[current].open?.(details);
  }

  function go({ view, date, ...details }) {
    document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
    if (view !== current) scrollTo(0, 0);
    [current, asked] = [view, details];
    place.push(changesFor(view, { ...details, ...(date && { date }) }));
    if (date) live.showDate(date);
    else draw();
  }

  function onShortcut(event) {
    const typing = event.target.closest?.("input:not([type=radio]), select, textarea, dialog");
    if (event.key !== "/" || typing || event.ctrlKey || event.metaKey || !live.area) return;
    event.preventDefault();
    go({ view: "day" });
    views.day.startBooking();
  }

  live.addEventListener("change", draw);
  addEventListener("konsai:go", ({ detail }) => go(detail), { signal });
  document.addEventListener("keydown", onShortcut, { signal });
  draw();
  return [
    h(
      "header.bar",
      null,
      brand(),
      areaChoice(me, areaId),
      tabs.sections,
      h("span.grow"),
      state,
      languageButton(restart),
      signOutButton(signOut),
    ),
    main,
  ];
}

function areaChoice(me, areaId) {
  // A key that is bound to its area can neither leave it nor start another.
  if (me.area) return h("span.area", null, areaId);
  const onchange = ({ target: { value } }) =>
    (location.hash = place.link(
      value ? { ...changesFor(place.get("view")), area: value } : changesFor("new-area"),
    ));
  const options = [...me.areas.map((id) => [id, id]), ["", t("area.new")]];
  return select(options, areaId, { class: "area", "aria-label": t("area"), onchange });
}

function dateBar(live) {
  const show = (date) => {
    place.replace({ date });
    live.showDate(date);
  };
  const step = (sign, days, label) =>
    button(sign, () => show(addDays(live.date, days)), { "aria-label": label, title: label });
  const input = h("input", {
    type: "date",
    "aria-label": t("date"),
    onchange: () => validDate(input.value) && show(input.value),
  });
  input.addEventListener("blur", () => (input.value = live.date));
  const [title, closed] = [h("h1"), h("span.badge.rejected", null, t("closedDay"))];
  const controls = h(
    "div.date-controls",
    null,
    step("‹", -1, t("date.previous")),
    input,
    step("›", 1, t("date.next")),
    button(t("date.today"), () => show(null)),
  );
  const onward = button(null, () => show(live.nextBookedDate));
  return {
    element: h("div.date-bar", null, title, closed, onward, controls),
    update() {
      title.textContent = longDate(live.date);
      closed.hidden = !live.area.isClosed(live.date);
      closed.title = live.area.holidayOn(live.date) ?? "";
      onward.hidden = live.day?.bookings.length !== 0 || !live.nextBookedDate;
      if (!onward.hidden)
        onward.textContent = t("date.nextBooked", { date: longDate(live.nextBookedDate) });
      if (document.activeElement !== input) input.value = live.date;
    },
  };
}
