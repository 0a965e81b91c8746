// Two rows of tabs: the sections in the top bar, and under it the views of the section on show.

import { button, fill, h } from "../core/dom.js";
import { t } from "../core/language.js";
import { goTo } from "../core/links.js";
import { VIEWS } from "./views.js";

const viewsIn = (section) => Object.keys(VIEWS).filter((name) => VIEWS[name].section === section);

export function navigation(live) {
  const tabs = new Map();
  for (const [name, { section, watchCount }] of Object.entries(VIEWS)) {
    if (!tabs.has(section)) {
      const attributes = { "data-key": `section:${section}` };
      tabs.set(section, button(t(`section.${section}`), () => goTo(name), attributes));
    }
    if (!watchCount) continue;
    const count = tabs.get(section).appendChild(h("span.count", { hidden: true }));
    watchCount(live, (n) => Object.assign(count, { textContent: n, hidden: !n }));
  }
  const views = h("nav");
  let shown;

  function show(current) {
    if (current === shown) return;
    shown = current;
    const { section } = VIEWS[current];
    for (const [name, tab] of tabs) tab.ariaCurrent = name === section ? "true" : null;
    const tab = (name) =>
      button(t(`view.${name}`), () => goTo(name), {
        "aria-current": name === current ? "page" : null,
        "data-key": name,
      });
    fill(views, viewsIn(section).map(tab));
    views.ariaLabel = t("views.within", { section: t(`section.${section}`) });
    views.hidden = views.children.length < 2;
  }

  return { sections: h("nav", { "aria-label": t("views") }, [...tabs.values()]), views, show };
}
