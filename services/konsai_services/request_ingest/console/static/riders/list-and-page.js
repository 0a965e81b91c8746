import { h } from "../core/dom.js";
import { t } from "../core/language.js";
import { viewLink } from "../core/links.js";

/** A list beside the page of what is chosen in it. A phone shows one of the two at a time. */
export function listAndPage(view, list, hint) {
  const back = viewLink(`‹ ${t(`view.${view}`)}`, view, {}, { class: "back" });
  const [nothing, holder] = [h("p.empty", null, hint), h("div")];
  const element = h("div.list-and-page", null, list, h("div.stack.page", null, back, holder));
  function show(page) {
    element.classList.toggle("chosen", Boolean(page));
    holder.replaceChildren(page ?? nothing);
  }
  show(null);
  return { element, show };
}

/** Links to choose from, each given as [id, ...content]. `detail` is the id's name in a link. */
export function choices(view, detail, items, chosen) {
  const item = ([id, ...content]) => {
    const attributes = { "data-key": id, "aria-current": id === chosen ? "true" : null };
    return h("li", null, viewLink(content, view, { [detail]: id }, attributes));
  };
  return h("ul.choices.scrolls", { "data-key": `choices:${view}` }, items.map(item));
}

/** Marks the chosen link, without drawing the list again. */
export function markChosen(list, chosen) {
  for (const link of list.querySelectorAll(".choices a"))
    link.ariaCurrent = link.dataset.key === chosen ? "true" : null;
}
