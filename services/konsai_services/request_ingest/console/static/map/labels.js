import { svg } from "../core/dom.js";

const LABEL_PX = 11;
const MAX_LETTERS = 22;
const MAX_TRIED = 250;
// The name of a stop that no van calls at is only a landmark, and needs clear space round it.
const LANDMARK_GAP = 12;

/** As many names as fit in the frame without touching, the busiest stops first. */
export function stopLabels(area, places, visits, [frameWidth, frameHeight]) {
  const inside = ([x, y, width = 0, height = 0]) =>
    x > 2 && y > 2 && x + width < frameWidth - 2 && y + height < frameHeight - 14;
  const ids = [...places.keys()].filter((id) => inside(places.get(id)));
  ids.sort((a, b) => (visits.get(b) ?? 0) - (visits.get(a) ?? 0));
  const dot = ([x, y]) => [x - 3, y - 3, 6, 6];
  const taken = ids.filter((id) => visits.has(id)).map((id) => dot(places.get(id)));
  return ids.slice(0, MAX_TRIED).map((id) => {
    const letters = [...area.stops.name(id)];
    if (letters.length > MAX_LETTERS) letters.splice(MAX_LETTERS - 1, Infinity, "…");
    const width = letters.reduce(
      (sum, letter) => sum + (letter > "\u2e7f" ? 1 : 0.56) * LABEL_PX,
      4,
    );
    const gap = visits.has(id) ? 0 : LANDMARK_GAP;
    const free = (box) => inside(box) && !taken.some((other) => touch(box, other, gap));
    const box = boxesRound(places.get(id), width).find(free);
    if (!box) return null;
    taken.push(box);
    const place = { x: box[0] + 1, y: box[1] + LABEL_PX, class: visits.has(id) && "visited" };
    return svg("text", place, letters.join(""));
  });
}

/** Where a name may stand: right, left, below or above its stop. */
function boxesRound([x, y], width) {
  const corners = [
    [x + 6, y - 7],
    [x - 4 - width, y - 7],
    [x - width / 2, y + 5],
    [x - width / 2, y - 20],
    [x + 6 - width, y + 5],
    [x - 6, y + 5],
  ];
  return corners.map((corner) => [...corner, width, LABEL_PX + 4]);
}

function touch([x, y, width, height], [u, v, wide, high], gap) {
  return x < u + wide + gap && u < x + width + gap && y < v + high + gap && v < y + height + gap;
}
