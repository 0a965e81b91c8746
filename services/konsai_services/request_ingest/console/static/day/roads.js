// The way from stop to stop in an area whose roads are given as links.

const trees = new WeakMap();

export const sameLink = (a, b) =>
  (a.from === b.from && a.to === b.to) || (a.from === b.to && a.to === b.from);

/** The stops passed on the fastest way that avoids the `closed` links, both ends included. */
export function stopsBetween(outline, from, to, closed) {
  if (!trees.has(outline)) trees.set(outline, new Map());
  const [known, key] = [trees.get(outline), JSON.stringify([from, closed])];
  if (!known.has(key)) {
    const open = outline.travel.links.filter((link) => !closed.some((c) => sameLink(c, link)));
    known.set(key, fastestFrom(from, open));
  }
  const before = known.get(key);
  if (!before.has(to)) return [from, to];
  const way = [to];
  while (way[0] !== from) way.unshift(before.get(way[0]));
  return way;
}

/** For each stop that can be reached, the stop before it. */
function fastestFrom(start, links) {
  const seconds = new Map([[start, 0]]);
  const before = new Map();
  const improves = (from, to, duration) => {
    if (!(seconds.get(from) + duration < (seconds.get(to) ?? Infinity))) return false;
    seconds.set(to, seconds.get(from) + duration);
    before.set(to, from);
    return true;
  };
  for (let changed = true; changed;) {
    changed = false;
    for (const { from, to, duration_s, oneway } of links) {
      if (improves(from, to, duration_s) || (!oneway && improves(to, from, duration_s)))
        changed = true;
    }
  }
  return before;
}
