// Passengers and parcels as stacked bars. The two differ in lightness, for a printer without colour.

import { h, svg } from "../core/dom.js";
import { number } from "../core/format.js";
import { t } from "../core/language.js";

const [HEIGHT, LEFT, TOP, BOTTOM] = [170, 44, 10, 22];
const SERIES = ["passengers", "parcels"];
const LEAST_LABEL_WIDTH = 20;

/** The least of 1, 2, 5, 10, 20 and so on that reaches the top in four steps. */
function gridStep(most) {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, most / 4)));
  return [1, 2, 5, 10].map((n) => n * power).find((step) => 4 * step >= most);
}

/** `bars` are { label, title, passengers, parcels }. `width` is about what the page has for it. */
export function plot(bars, width) {
  const most = Math.max(1, ...bars.map((bar) => bar.passengers + bar.parcels));
  const step = gridStep(most);
  const steps = Math.ceil(most / step);
  const y = (value) => TOP + (HEIGHT - TOP - BOTTOM) * (1 - value / (steps * step));
  const pitch = (width - LEFT) / bars.length;
  const longest = Math.max(...bars.map((bar) => bar.label.length));
  const every = Math.ceil(Math.max(LEAST_LABEL_WIDTH, 9 * longest) / pitch);

  const gridLine = (value) => [
    svg("line", { x1: LEFT, x2: width, y1: y(value), y2: y(value) }),
    svg("text", { x: LEFT - 6, y: y(value) + 4, "text-anchor": "end" }, number(value)),
  ];
  function column(bar, i) {
    const x = LEFT + i * pitch;
    const part = (name, below) =>
      svg("rect", {
        class: name,
        x: x + pitch * 0.15,
        width: pitch * 0.7,
        y: y(below + bar[name]),
        height: y(0) - y(bar[name]),
      });
    const amounts = SERIES.map((name) => `${t(`figure.${name}`)} ${number(bar[name])}`);
    return svg(
      "g",
      null,
      svg("title", null, `${bar.title}: ${amounts.join(", ")}`),
      part("passengers", 0),
      part("parcels", bar.passengers),
      i % every === 0 &&
        svg("text", { x: x + pitch / 2, y: HEIGHT - 5, "text-anchor": "middle" }, bar.label),
    );
  }

  const key = (name) => h("span", null, h("i", { class: name }), t(`figure.${name}`));
  return h(
    "figure.plot",
    null,
    svg(
      "svg",
      { viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": t("figures.plot") },
      Array.from({ length: steps + 1 }, (_, i) => gridLine(i * step)),
      bars.map(column),
    ),
    h("figcaption", null, SERIES.map(key)),
  );
}
