// The roads go on a canvas: there may be too many for the page to hold as elements.

import { trace } from "./lines.js";

// From the bottom up. A kind with a `limit` is left out beyond that many metres to the pixel.
const KINDS = {
  link: { colour: "#dde3df", width: 7 },
  shut: { colour: "#cfc8bd", width: 1, limit: 12, dashes: [3, 3] },
  minor: { colour: "#ccd3cf", width: 1.2, limit: 120 },
  local: { colour: "#b7c1bc", width: 2 },
  main: { colour: "#d8c08a", width: 3.2 },
};

/** Gives the number of points painted. */
export function paintRoads(canvas, roads, view) {
  const sharpness = Math.min(2, devicePixelRatio);
  canvas.width = Math.round(view.width * sharpness);
  canvas.height = Math.round(view.height * sharpness);
  const pen = canvas.getContext("2d");
  pen.scale(sharpness, sharpness);
  pen.lineJoin = pen.lineCap = "round";
  const closeness = Math.max(0.6, Math.min(2.5, (10 / view.unit) ** 0.35));
  let painted = 0;
  for (const [kind, { colour, width, limit, dashes = [] }] of Object.entries(KINDS)) {
    if (!roads[kind] || view.unit > limit) continue;
    pen.strokeStyle = colour;
    pen.lineWidth = kind === "link" ? width : width * closeness;
    pen.setLineDash(dashes);
    // One path for each line: a long path that crosses itself is far slower to stroke.
    for (const line of roads[kind]) {
      pen.beginPath();
      const points = trace([line], view, pen);
      if (points) pen.stroke();
      painted += points;
    }
  }
  return painted;
}
