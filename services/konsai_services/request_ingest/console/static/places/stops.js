// The area's stops, on a map and in a list.

import { button, card, fill, h } from "../core/dom.js";
import { t } from "../core/language.js";
import { hasPosition } from "../core/stops.js";
import { pointPicker } from "../map/point-picker.js";
import { badge } from "../day/marks.js";
import { outcomeLine } from "../office/area-change.js";
import { runsText } from "../office/date-list.js";
import { addStop, editStop } from "./stop-editor.js";

const MOST_SHOWN = 100;
const FILTERS = {
  all: () => true,
  houses: (stop) => stop.house,
  closed: (stop, today) => stop.closed.some((date) => date >= today),
};

export function stopsView(live) {
  const [list, filters, status] = [h("div"), h("div.chips"), outcomeLine()];
  const search = h("input", {
    type: "search",
    placeholder: t("stops.search"),
    "aria-label": t("stops.search"),
    oninput: drawList,
  });
  const map = pointPicker(live.area, { onPick: add, onStop: edit });
  const mapCard = card(t("stops.map"), h("span.hint", null, t("stops.mapHint")), map.element);
  let [filter, drawn] = ["all", live.area];

  async function add(at) {
    map.mark(at);
    const id = await addStop(live, { at });
    map.mark(null);
    if (!id) return;
    const isThere = live.area.outline.stops.some((stop) => stop.id === id);
    const name = live.area.stops.name(id);
    status.tell({ saved: true, message: t(isThere ? "stops.added" : "change.pending", { name }) });
  }

  async function edit(id) {
    const outcome = await editStop(live, id);
    if (outcome) status.tell(outcome);
  }

  function item(stop) {
    const name = live.area.stops.name(stop.id);
    const closed = runsText(stop.closed.filter((date) => date >= live.today()));
    const show = button(name, () => map.centreOn(stop.id), {
      class: "link",
      "data-key": `show:${stop.id}`,
    });
    const about = [
      hasPosition(stop) ? show : h("b", null, name),
      stop.house && [" ", badge("planned", t("stops.house"))],
      stop.aliases.length > 0 && h("small", null, stop.aliases.join(", ")),
      closed && h("small.fault", null, t("stops.closedOn", { dates: closed })),
    ];
    const change = button(t("edit"), () => edit(stop.id), {
      "aria-label": t("edit.it", { name }),
      "data-key": `edit:${stop.id}`,
    });
    return h("li", null, h("div", null, about), change);
  }

  function drawList() {
    const { outline, stops } = live.area;
    const byId = new Map(outline.stops.map((stop) => [stop.id, stop]));
    const found = search.value.trim()
      ? stops.search(search.value).map((id) => byId.get(id))
      : [
          ...outline.stops.filter(FILTERS.houses).reverse(),
          ...outline.stops.filter((s) => !s.house),
        ];
    const passing = (name) => found.filter((stop) => FILTERS[name](stop, live.today()));
    const chip = (name) =>
      button(
        `${t(`stops.filter.${name}`)} ${passing(name).length}`,
        () => {
          filter = name;
          drawList();
        },
        { class: "chip", "aria-pressed": name === filter, "data-key": name },
      );
    fill(filters, Object.keys(FILTERS).map(chip));
    const shown = passing(filter);
    const more = shown.length - MOST_SHOWN;
    fill(
      list,
      shown.length
        ? h("ul.stop-list.scrolls", { "data-key": "stops" }, shown.slice(0, MOST_SHOWN).map(item))
        : h("p.empty", null, t("stops.none")),
      more > 0 && h("p.hint", null, t("stops.more", { n: more })),
    );
  }

  const adder = button(t("stops.add"), () => add(null), { class: "primary" });
  const listCard = card(t("stops"), adder, h("div.stack", null, search, filters, list));
  return {
    element: h(
      "div.settings.stops-view",
      null,
      status.element,
      h("div.stops-panes", null, mapCard, listCard),
    ),
    update() {
      mapCard.hidden = !live.area.outline.stops.some(hasPosition);
      if (drawn !== live.area) map.update((drawn = live.area));
      drawList();
    },
  };
}
