// Links between the office's views. A view is told the details through its `open(details)`.

import { h } from "./dom.js";
import { place } from "./place.js";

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
  return h("a", { href: place.link({ ...details, view }), onclick, ...attributes }, label);
}
