// A map that pans and zooms, without tiles: the roads on a canvas, and the rest in SVG above it.

import { button, fill, h, svg } from "../core/dom.js";
import { t } from "../core/language.js";
import { extent } from "../day/layout.js";
import { followGestures, ZOOM_STEP } from "./gestures.js";
import { paintRoads } from "./paint.js";

// Across and down. The buttons stand at the side.
const MARGINS_PX = [48, 30];
const CLOSEST_M_A_PX = 0.25;
const LEAST_SPAN_M = 600;
// A picture of more points than this is moved as it is, and drawn again when the hand rests.
const POINTS_A_FRAME = 6_000;
const POINTS_AN_ELEMENT = 10;
const REST_MS = 120;
const OSM_COPYRIGHT = "https://www.openstreetmap.org/copyright";

/**
 * draw(view) gives the SVG above the roads. onPress(point, view) hears a click that is no drag.
 * A view has `width` and `height` in pixels, `unit` (the map's units to a pixel), the `box` that
 * it shows, and place(point), which gives a point's pixels.
 */
export function mapFrame({ draw, onPress }) {
  const canvas = h("canvas", { "aria-hidden": true });
  const overlay = svg("svg", { role: "img" });
  const picture = h("div.picture", null, canvas, overlay);
  const sheet = h(
    "div.sheet",
    {
      class: onPress && "picks",
      tabindex: 0,
      role: "application",
      "aria-label": t(onPress ? "map.keys.pick" : "map.keys"),
    },
    picture,
  );
  const [scale, credit] = [h("div.scale"), h("div.credit")];
  let atlas, framed, centre, unit, drawn, frame, rest;
  let [moved, weight] = [false, 0];

  const size = () => [sheet.clientWidth, sheet.clientHeight];
  const fitting = ([[left, right], [top, bottom]]) => {
    const [width, height] = size().map((pixels, i) => Math.max(1, pixels - 2 * MARGINS_PX[i]));
    const least = atlas.toScale ? LEAST_SPAN_M / width : 0;
    return Math.max((right - left) / width, (bottom - top) / height, least) || 1;
  };
  const wholeUnit = () => fitting(extent([...atlas.points.values()]));

  /** Fits the framed points, but never zooms in more than three times on the whole area. */
  function fit() {
    const points = framed?.() ?? [];
    const shown = extent(points.length ? points : [...atlas.points.values()]);
    unit = Math.max(fitting(shown), wholeUnit() / 3);
    centre = shown.map(([low, high]) => (low + high) / 2);
  }

  function view() {
    const [[width, height], fixed] = [size(), unit];
    const [left, top] = [centre[0] - (unit * width) / 2, centre[1] - (unit * height) / 2];
    return {
      width,
      height,
      unit,
      box: [left, top, left + unit * width, top + unit * height],
      place: ([x, y]) => [(x - left) / fixed, (y - top) / fixed],
    };
  }

  function pointAt(pixels = size().map((length) => length / 2)) {
    const { box } = view();
    return [box[0] + pixels[0] * unit, box[1] + pixels[1] * unit];
  }

  function redraw() {
    if (!atlas || !sheet.clientWidth) return;
    if (!moved) fit();
    drawn = view();
    picture.style.transform = "";
    overlay.setAttribute("viewBox", `0 0 ${drawn.width} ${drawn.height}`);
    fill(overlay, draw(drawn));
    weight = paintRoads(canvas, atlas.roads, drawn) + overlay.childElementCount * POINTS_AN_ELEMENT;
    showScale(scale, atlas.toScale && unit);
    atlas.fetchMissing();
  }

  function follow() {
    moved = true;
    cancelAnimationFrame(frame);
    clearTimeout(rest);
    if (weight <= POINTS_A_FRAME) {
      frame = requestAnimationFrame(redraw);
      return;
    }
    const [x, y] = view().place(drawn.box);
    picture.style.transform = `translate(${x}px, ${y}px) scale(${drawn.unit / unit})`;
    rest = setTimeout(redraw, REST_MS);
  }

  const moves = {
    pan([dx, dy]) {
      if (!drawn) return;
      centre = [centre[0] - dx * unit, centre[1] - dy * unit];
      follow();
    },
    zoom(times, about) {
      if (!drawn) return;
      const [still, whole] = [pointAt(about), wholeUnit()];
      const closest = atlas.toScale ? CLOSEST_M_A_PX : whole / 30;
      const furthest = Math.max(4 * whole, atlas.toScale ? 100 : 0);
      const next = Math.max(closest, Math.min(furthest, unit / times));
      centre = centre.map((value, axis) => still[axis] + ((value - still[axis]) * next) / unit);
      unit = next;
      follow();
    },
    reset() {
      moved = false;
      redraw();
    },
    press: (at) => drawn && onPress?.(pointAt(at), view()),
  };
  followGestures(sheet, moves);
  new ResizeObserver(redraw).observe(sheet);

  const tool = (sign, name, action) =>
    button(sign, action, { "aria-label": t(name), title: t(name) });
  const tools = h(
    "div.tools",
    null,
    tool("+", "map.in", () => moves.zoom(ZOOM_STEP)),
    tool("−", "map.out", () => moves.zoom(1 / ZOOM_STEP)),
    tool("⌂", "map.reset", moves.reset),
  );

  return {
    element: h("div.map", null, sheet, tools, scale, credit),
    redraw,
    /** Until the user moves the map, it frames what points() gives, or else all the stops. */
    show(next, label, points) {
      if (next !== atlas) {
        atlas?.removeEventListener("change", redraw);
        next.addEventListener("change", redraw);
        if (!next.takeOver(atlas)) moved = false;
        fill(credit, creditOf(next.kept));
      }
      [atlas, framed] = [next, points];
      overlay.setAttribute("aria-label", label);
      redraw();
    },
    centreOn(point) {
      if (!atlas) return;
      // A map that is not yet on the page has no size to fit.
      if (!drawn) unit = atlas.toScale ? 5 : 0.002;
      [centre, moved] = [point, true];
      redraw();
    },
  };
}

function creditOf(roads) {
  if (roads?.source !== "openstreetmap") return roads?.credit;
  const link = { href: OSM_COPYRIGHT, target: "_blank", rel: "noreferrer", title: roads.credit };
  return h("a", link, "© OpenStreetMap contributors");
}

function showScale(bar, unit) {
  bar.hidden = !unit;
  if (!unit) return;
  const power = 10 ** Math.floor(Math.log10(unit * 100));
  const metres = [5, 2, 1].map((times) => times * power).find((length) => length <= unit * 100);
  bar.textContent = metres >= 1000 ? `${metres / 1000} km` : `${metres} m`;
  bar.style.width = `${metres / unit}px`;
}
