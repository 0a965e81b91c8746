// A percentage week by week, as a line. It breaks where a week has no value.

import { h, svg } from "../core/dom.js";
import { number } from "../core/format.js";

const [HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [170, 46, 8, 10, 22];
const LABEL_WIDTH = 56;
const STEPS = [0.05, 0.1, 0.25, 0.5, 1, 2.5];

export const percent = (part) => (part === null ? "–" : number(part, { style: "percent" }));

/** `points` are { label, title, value }, and a value may be null. A dashed line marks `aim`. */
export function trend(name, points, aim, width) {
  const values = [aim, ...points.map(({ value }) => value).filter((value) => value !== null)];
  const [least, most] = [Math.min(...values, aim - 0.1), Math.max(...values)];
  const step = STEPS.find((size) => most - least <= 4 * size) ?? STEPS.at(-1);
  const [low, high] = [Math.floor(least / step + 1e-9), Math.ceil(most / step - 1e-9)];
  const y = (value) => TOP + ((HEIGHT - TOP - BOTTOM) * (high - value / step)) / (high - low);
  const pitch = (width - LEFT - RIGHT) / points.length;
  const x = (i) => LEFT + (i + 0.5) * pitch;
  const every = Math.ceil(LABEL_WIDTH / pitch);

  const level = (value, tone) =>
    svg("line", { class: tone, x1: LEFT, x2: width - RIGHT, y1: y(value), y2: y(value) });
  const gridLine = (value) => [
    level(value),
    svg("text", { x: LEFT - 6, y: y(value) + 4, "text-anchor": "end" }, percent(value)),
  ];
  const stroke = ({ value }, i) =>
    value === null ? "" : `${i && points[i - 1].value !== null ? "L" : "M"}${x(i)} ${y(value)}`;
  const mark = ({ label, title, value }, i) => [
    value !== null &&
      svg(
        "circle",
        { cx: x(i), cy: y(value), r: Math.min(4, pitch / 2) },
        svg("title", null, `${title}: ${percent(value)}`),
      ),
    i % every === 0 &&
      x(i) < width - LABEL_WIDTH / 3 &&
      svg("text", { x: x(i), y: HEIGHT - 5, "text-anchor": "middle" }, label),
  ];
  return h(
    "figure.plot",
    null,
    svg(
      "svg",
      { viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": name },
      Array.from({ length: high - low + 1 }, (_, i) => gridLine((low + i) * step)),
      level(aim, "aim"),
      svg("path.trend", { d: points.map(stroke).join("") }),
      points.map(mark),
    ),
  );
}
