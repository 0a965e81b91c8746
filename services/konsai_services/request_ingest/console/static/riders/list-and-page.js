import { h } from "../core/dom.js";
import { t } from "../core/language.js";
import { viewLink } from "../core/links.js";
import { place } from "../core/place.js";
import { whileShown } from "./loading.js";

/**
 * A view of a list beside the page of what is chosen in it. A phone shows one at a time.
 * `finder` is the card that holds `list`. `detail` names the choice in a link, and `pageOf(id)`
 * makes its page.
 */
export function listAndPage(live, { view, detail, finder, list, pageOf }) {
  const back = viewLink(`‹ ${t(`view.${view}`)}`, view, {}, { class: "back" });
  const [nothing, holder] = [h("p.empty", null, t(`${detail}.choose`)), h("div")];
  const element = h("div.list-and-page", null, finder, h("div.stack.page", null, back, holder));
  let page = null;
  const update = () => [list, page].forEach((part) => part?.reloadSoon());
  whileShown(live, element, update);

  function open({ [detail]: chosen = null }) {
    page = chosen && pageOf(live, chosen, list.reload);
    element.classList.toggle("chosen", Boolean(page));
    holder.replaceChildren(page?.element ?? nothing);
    for (const link of finder.querySelectorAll(".choices a"))
      link.ariaCurrent = link.dataset.key === chosen ? "true" : null;
    [list, page].forEach((part) => part?.reload());
    if (!chosen) finder.querySelector("input").focus();
  }
  return { element, update, open };
}

/** Links to choose from, each given as [id, ...content]. `detail` is the id's name in a link. */
export function choices(view, detail, items) {
  const chosen = place.get(detail);
  const item = ([id, ...content]) => {
    const attributes = { "data-key": id, "aria-current": id === chosen ? "true" : null };
    return h("li", null, viewLink(content, view, { [detail]: id }, attributes));
  };
  return h("ul.choices.scrolls", { "data-key": `choices:${view}` }, items.map(item));
}
