// Elements are built from nodes and text, never from markup, so users' text stays text.

const SVG = "http://www.w3.org/2000/svg";
const PROPERTIES = new Set(["value", "checked", "selected"]);

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

function build(element, classes, attributes, children) {
  element.append(...present(children));
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (value === undefined || value === null) continue;
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "class") classes.push(...present([value]));
    else if (name === "style")
      for (const pair of Object.entries(value)) element.style.setProperty(...pair);
    else if (PROPERTIES.has(name)) element[name] = value;
    else if (name.startsWith("aria-")) element.setAttribute(name, value);
    else if (value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  if (classes.length) element.classList.add(...classes);
  return element;
}

/** An HTML element, as in h("p.note", { role: "status" }, "text"). Empty children are dropped. */
export function h(selector, attributes, ...children) {
  const [tag, ...classes] = selector.split(".");
  return build(document.createElement(tag), classes, attributes, children);
}

export function svg(selector, attributes, ...children) {
  const [tag, ...classes] = selector.split(".");
  return build(document.createElementNS(SVG, tag), classes, attributes, children);
}

export function button(label, onclick, attributes) {
  return h("button", { type: "button", onclick, ...attributes }, label);
}

/** Replaces the children. Focus and scrolling stay with the element of the same data-key. */
export function fill(parent, ...children) {
  const focused = parent.contains(document.activeElement) && document.activeElement.dataset.key;
  const scrolled = [...parent.querySelectorAll(".scrolls[data-key]")].map((box) => [
    box.dataset.key,
    box.scrollLeft,
    box.scrollTop,
  ]);
  parent.replaceChildren(...present(children));
  for (const [key, left, top] of scrolled) keyed(parent, key)?.scrollTo(left, top);
  if (focused) keyed(parent, focused)?.focus({ preventScroll: true });
}

let press = Promise.resolve();
addEventListener("pointerdown", () => {
  press = new Promise((resolve) => {
    for (const end of ["pointerup", "pointercancel"])
      addEventListener(end, () => setTimeout(resolve, 50), { once: true });
    setTimeout(resolve, 2000);
  });
});

/** Resolves when no button is being pressed. One that is redrawn under a finger loses its click. */
export const released = () => press;

export function keyed(parent, key) {
  return parent.querySelector(`[data-key="${CSS.escape(key)}"]`);
}

let lastId = 0;
export const newId = () => `k${++lastId}`;

/** A labelled control. `control` is the input itself, or a wrapper that holds it. */
export function field(label, control, hint) {
  const input = control.querySelector("input") ?? control;
  input.id ||= newId();
  const note = hint && h("small", { id: newId() }, hint);
  if (note) input.setAttribute("aria-describedby", note.id);
  return h("div.field", null, h("label", { for: input.id }, label), control, note);
}

/** A select of [value, label] pairs. */
export function select(options, value, attributes) {
  const items = options.map(([id, label]) => h("option", { value: id }, label));
  return h("select", { value: value ?? options[0]?.[0], ...attributes }, items);
}

/** Makes the buttons in `parent` one tab stop, with the arrow keys moving among them. */
export function arrowKeys(parent, selector = "button") {
  const items = [...parent.querySelectorAll(selector)];
  const mark = (current) => items.forEach((item) => (item.tabIndex = item === current ? 0 : -1));
  mark(items.find((item) => item.getAttribute("aria-pressed") === "true") ?? items[0]);
  parent.addEventListener("focusin", ({ target }) => items.includes(target) && mark(target));
  parent.addEventListener("keydown", (event) => {
    const at = items.indexOf(event.target);
    const steps = { ArrowRight: at + 1, ArrowDown: at + 1, ArrowLeft: at - 1, ArrowUp: at - 1 };
    const to = { ...steps, Home: 0, End: items.length - 1 }[event.key];
    if (at < 0 || to === undefined) return;
    event.preventDefault();
    items[to]?.focus();
  });
  return parent;
}

/** A table from columns of { title, cell(row), number? }; the first column heads each row. */
export function table(label, columns, rows, rowAttributes = () => null) {
  const align = (column) => ({ class: column.number && "number" });
  const heads = columns.map((column) => h("th", { scope: "col", ...align(column) }, column.title));
  const cells = (row) =>
    columns.map((column, i) =>
      h(i ? "td" : "th", { scope: i ? null : "row", ...align(column) }, column.cell(row)),
    );
  const body = rows.map((row) => h("tr", rowAttributes(row), cells(row)));
  const grid = h(
    "table",
    { "aria-label": label },
    h("thead", null, h("tr", null, heads)),
    h("tbody", null, body),
  );
  return h("div.scrolls", { "data-key": `table:${label}` }, grid);
}

/** Makes a `table` flow each row as a few lines on a phone. Its cells must explain themselves. */
export function stacking(box) {
  box.classList.add("stacks");
  return box;
}

export function card(title, tools, ...children) {
  const heading = h("h2", { id: newId() }, title);
  const head = h("div.card-head", null, heading, tools);
  return h("section.card", { "aria-labelledby": heading.id }, head, children);
}
