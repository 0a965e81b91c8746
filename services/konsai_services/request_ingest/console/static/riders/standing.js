// The Standing view: every standing booking, and the page of the one that is chosen.

import { button, card, h } from "../core/dom.js";
import { folded } from "../core/format.js";
import { t } from "../core/language.js";
import { goTo } from "../core/links.js";
import { badge } from "../day/marks.js";
import { choices, listAndPage } from "./list-and-page.js";
import { remote } from "./loading.js";
import { pausesAhead, standingPage } from "./standing-page.js";
import { rhythmText, wayText } from "./trip-text.js";

export function standingView(live) {
  const query = h("input", {
    type: "search",
    autocomplete: "off",
    placeholder: t("standing.search"),
    "aria-label": t("standing.search"),
    oninput: () => filter(list.element),
  });
  const list = remote(() => `${live.route}/standing`, draw);

  function draw({ standing, rider_names, rejected }) {
    if (!standing.length) return h("p.empty", null, t("standing.none"));
    const nameOf = ({ id, request }) => rider_names[request.rider] ?? request.contact ?? id;
    const isPaused = (each) => pausesAhead(live, each).some(({ from }) => from <= live.today());
    const item = (each) => [
      each.id,
      h(
        "span",
        null,
        h("b", null, nameOf(each)),
        " ",
        isPaused(each) && badge("quiet", t("standing.paused")),
        each.until < live.today() && badge("quiet", t("standing.ended")),
        rejected[each.id] > 0 && badge("rejected", t("standing.refused", { n: rejected[each.id] })),
      ),
      h("small", null, `${rhythmText(each)} · ${wayText(live.area, each.request.legs)}`),
    ];
    const inOrder = standing.toSorted((a, b) => nameOf(a).localeCompare(nameOf(b)));
    return filter(choices("standing", "standing", inOrder.map(item)));
  }

  function filter(parent) {
    for (const item of parent.querySelectorAll("li"))
      item.hidden = !folded(item.textContent).includes(folded(query.value));
    return parent;
  }

  const adder = button(t("standing.add"), () => goTo("day", { repeat: 1 }), { class: "primary" });
  const finder = card(t("view.standing"), adder, h("div.stack", null, query, list.element));
  return listAndPage(live, {
    view: "standing",
    detail: "standing",
    finder,
    list,
    pageOf: standingPage,
  });
}
