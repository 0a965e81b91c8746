// The Riders view: a search, and the page of the rider who is chosen.

import { path } from "../core/api.js";
import { button, card, h } from "../core/dom.js";
import { number } from "../core/format.js";
import { t } from "../core/language.js";
import { goTo, viewLink } from "../core/links.js";
import { choices, listAndPage } from "./list-and-page.js";
import { remote } from "./loading.js";
import { editRider } from "./rider-editor.js";
import { riderPage } from "./rider-page.js";

const SHOWN = 100;

export function ridersView(live) {
  const query = h("input", {
    type: "search",
    maxlength: 200,
    autocomplete: "off",
    placeholder: t("rider.search"),
    "aria-label": t("rider.search"),
    oninput: () => list.reload(),
    async onkeydown(event) {
      if (event.key !== "Enter" || event.isComposing) return;
      await list.reload();
      list.element.querySelector("a")?.click();
    },
  });
  const list = remote(() => `${live.route}/riders?${path`q=${query.value}&limit=${SHOWN}`}`, draw);

  function draw({ riders, total }) {
    if (!total) return h("p.empty", null, t(query.value.trim() ? "rider.noMatch" : "rider.none"));
    const item = ({ id, name, kana, phone }) => [
      id,
      h("b", null, name),
      h("small", null, [kana, phone].filter(Boolean).join(" · ")),
    ];
    const count = total > riders.length ? "rider.firstOf" : "rider.count";
    return [
      choices("riders", "rider", riders.map(item)),
      h("p.hint", null, t(count, { n: total, total: number(total), shown: riders.length })),
    ];
  }

  async function add() {
    const typed = query.value.trim();
    const guess = /\p{L}/u.test(typed.replaceAll("ー", "")) ? { name: typed } : { phone: typed };
    // Someone who was searched for and not found is probably the one to add.
    const rider = await editRider(live, list.element.querySelector("a") ? {} : guess);
    if (rider) goTo("riders", { rider: rider.id });
  }

  const adder = button(t("rider.add"), add, { class: "primary" });
  const upload = h("p.hint", null, viewLink(t("rider.upload"), "upload", { kind: "riders" }));
  const finder = card(t("view.riders"), adder, h("div.stack", null, query, list.element, upload));
  return listAndPage(live, { view: "riders", detail: "rider", finder, list, pageOf: riderPage });
}
