// The closure that is being written: its places, name and dates.

import { randomId } from "../core/api.js";
import { button, field, fill, h } from "../core/dom.js";
import { t } from "../core/language.js";
import { sameLink } from "../day/roads.js";

/** onChange() hears of each change to the places. onSubmit(closure) gets the whole of it. */
export function closureForm(live, { onChange, onSubmit }) {
  const name = h("input", { maxlength: 200, autocomplete: "off" });
  const from = h("input", { type: "date", required: true, max: "8999-12-31" });
  const to = h("input", { type: "date", max: "8999-12-31" });
  const chosen = h("ul.dates");
  const fault = h("p.fault", { role: "alert" });
  let draft;
  let sending = false;

  function setPlaces(places) {
    draft = { ...draft, ...places };
    const stop = (id) => live.area.stops.name(id);
    const chip = (label, place) => {
      const remove = { class: "quiet", "aria-label": t("remove.it", { name: label }) };
      const cross = button("×", () => toggle(place), remove);
      return h("li", null, label, cross);
    };
    fill(
      chosen,
      draft.at.map((position, i) => chip(t("closure.point", { n: i + 1 }), { position })),
      draft.links.map((link) => chip(`${stop(link.from)} – ${stop(link.to)}`, { link })),
    );
    fill(fault);
  }

  /** Adds a place, which has a `position` or a `link`, or takes it away if it is there. */
  function toggle({ position, link }) {
    const toggled = (items, item, same) =>
      items.some(same) ? items.filter((other) => !same(other)) : [...items, item];
    setPlaces(
      link
        ? { links: toggled(draft.links, link, (other) => sameLink(other, link)) }
        : { at: toggled(draft.at, position, (other) => other === position) },
    );
    onChange();
  }

  function write(closure) {
    [name.value, from.value, to.value] = [closure.name ?? "", closure.from, closure.to ?? ""];
    setPlaces({ id: closure.id, at: closure.at, links: closure.links });
  }

  const blank = () => ({ id: randomId(2), from: live.today(), at: [], links: [] });

  function clear() {
    write(blank());
    onChange();
  }

  async function onsubmit(event) {
    event.preventDefault();
    if (sending) return;
    if (!draft.at.length && !draft.links.length) return fill(fault, t("closure.noPlace"));
    if (to.value && to.value < from.value) return fill(fault, t("closure.backwards"));
    fill(fault);
    sending = true;
    const words = { name: name.value.trim() || null, from: from.value, to: to.value || null };
    await onSubmit({ ...draft, ...words }).finally(() => (sending = false));
  }

  write(blank());
  const element = h(
    "form.stack",
    { onsubmit },
    chosen,
    field(t("closure.name"), name, t("closure.name.hint")),
    field(t("closure.from"), from),
    field(t("closure.to"), to, t("closure.to.hint")),
    fault,
    h(
      "div.actions",
      null,
      button(t("closure.clear"), clear),
      h("button.primary", null, t("closure.check")),
    ),
  );
  return {
    element,
    draft: () => draft,
    toggle,
    clear,
    complain: (text) => fill(fault, text),
    edit(closure) {
      write(closure);
      onChange();
      to.focus();
    },
    forget: (id) => id === draft.id && clear(),
  };
}
