// A text box that offers matches as you type: the ARIA combobox pattern.

import { fill, h, newId } from "./dom.js";

/**
 * `find(query)` gives the matches, a promise of them or null for no list, and `none()` says why there are none.
 * A match is shown as `optionOf(match)` in the list, and as `textOf(match)` once picked.
 * Where `adding.offered(matches)`, the list ends with `adding.label`, and `adding.add(query)`
 * resolves to a new match or null. The input sends "input" whenever the choice changes.
 */
export function combobox({ label, find, none, textOf, optionOf = textOf, adding, initial = null }) {
  let chosen = initial;
  let matches = [];
  let active = -1;
  let searching = null;
  const list = h("ul", {
    role: "listbox",
    id: newId(),
    "aria-label": label,
    tabindex: -1,
    hidden: true,
  });
  const input = h("input", {
    role: "combobox",
    autocomplete: "off",
    spellcheck: "false",
    "aria-autocomplete": "list",
    "aria-controls": list.id,
    "aria-expanded": false,
    value: initial === null ? "" : textOf(initial),
    oninput(event) {
      if (event.detail === "picked") return;
      chosen = null;
      open();
    },
    onclick: () => list.hidden && open(),
    onfocus: () => input.select(),
    onblur() {
      const plain = !searching && !list.hidden && matches.length === 1;
      if (chosen === null && input.value.trim() && plain) pick(matches[0]);
      close();
    },
    onkeydown,
  });
  // Pressing on the list must not blur the input, which would close it before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());

  const options = () => [...list.querySelectorAll("[role=option]")];

  function onkeydown(event) {
    if (event.isComposing || event.keyCode === 229) return;
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (move) {
      event.preventDefault();
      if (list.hidden) open();
      activate(active < 0 ? 0 : (active + move + options().length) % options().length);
    } else if (event.key === "Enter" && searching) {
      // A quick typist is ahead of the service. The key counts once the matches are there.
      hold(event);
      const again = new KeyboardEvent("keydown", event);
      const typed = input.value;
      const unmoved = () => document.activeElement === input && input.value === typed;
      searching.then(() => unmoved() && input.dispatchEvent(again));
    } else if (["Enter", "Tab"].includes(event.key) && !list.hidden && active in matches) {
      if (event.key === "Enter") event.preventDefault();
      pick(matches[active]);
    } else if (event.key === "Enter" && !list.hidden && options()[active]) {
      hold(event);
      add();
    } else if (event.key === "Escape" && !list.hidden) {
      event.preventDefault();
      close();
    }
  }

  function hold(event) {
    event.preventDefault();
    event.stopPropagation();
  }

  function open() {
    const query = chosen === null ? input.value : "";
    const found = find(query);
    searching = null;
    if (!(found instanceof Promise)) return found ? show(found, query) : close();
    const search = found.then((late) => {
      if (searching !== search) return;
      searching = null;
      show(late, query);
    });
    return (searching = search);
  }

  function show(found, query) {
    matches = found;
    const option = (content, i, onclick, kind) =>
      h("li", { role: "option", id: `${list.id}-${i}`, class: kind, onclick }, content);
    fill(
      list,
      matches.map((match, i) => option(optionOf(match), i, () => pick(match))),
      !matches.length && h("li.none", { role: "presentation" }, none()),
      adding?.offered(matches) && option(adding.label, matches.length, add, "adding"),
    );
    list.hidden = false;
    input.setAttribute("aria-expanded", true);
    activate(query.trim() && matches.length ? 0 : -1);
  }

  function activate(index) {
    active = index;
    const all = options();
    all.forEach((option, i) => option.setAttribute("aria-selected", i === active));
    if (!all[active]) return input.removeAttribute("aria-activedescendant");
    all[active].scrollIntoView({ block: "nearest" });
    return input.setAttribute("aria-activedescendant", all[active].id);
  }

  function close() {
    searching = null;
    list.hidden = true;
    input.setAttribute("aria-expanded", false);
    input.removeAttribute("aria-activedescendant");
  }

  async function add() {
    close();
    const added = await adding.add(chosen === null ? input.value.trim() : "");
    if (added) pick(added);
  }

  /** Sets the choice without a word to the form. With none, `typed` is left in the box. */
  function set(match, typed = "") {
    [chosen, matches] = [match, []];
    input.value = match === null ? typed : textOf(match);
    close();
  }

  function pick(match) {
    set(match);
    input.dispatchEvent(new CustomEvent("input", { bubbles: true, detail: "picked" }));
  }

  return { element: h("div.picker", null, input, list), input, set, pick, chosen: () => chosen };
}
