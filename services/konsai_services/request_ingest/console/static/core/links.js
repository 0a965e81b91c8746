// Links between the office's views. A view is told the details through its `open(details)`.

import { h } from "./dom.js";
import { place } from "./place.js";

export const detailsIn = ({ area, view, date, ...details }) => details;

/** The changes to the URL that name a view. The area and date stay; the last view's details go. */
export function changesFor(view, details) {
  const stale = Object.keys(detailsIn(place.all())).map((name) => [name, null]);
  return { ...Object.fromEntries(stale), ...details, view: view === "day" ? null : view };
}

/** Shows a view, as in goTo("day", { date, booking: id }). Details are ids: they go in the URL. */
export function goTo(view, details) {
  dispatchEvent(new CustomEvent("konsai:go", { detail: { ...details, view } }));
}

/** A link that does `goTo`, and can be opened in another tab too. */
export function viewLink(label, view, details, attributes) {
  const onclick = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    goTo(view, details);
  };
  return h("a", { href: place.link(changesFor(view, details)), onclick, ...attributes }, label);
}
