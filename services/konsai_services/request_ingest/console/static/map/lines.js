// Lines on the map. One is { xy: [x, y, x, y, …], box: [left, top, right, bottom] }.

export function lineThrough(points) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  const xy = new Float32Array(2 * points.length);
  points.forEach(([x, y], i) => {
    xy[2 * i] = x;
    xy[2 * i + 1] = y;
    box[0] = Math.min(box[0], x);
    box[1] = Math.min(box[1], y);
    box[2] = Math.max(box[2], x);
    box[3] = Math.max(box[3], y);
  });
  return { xy, box };
}

/** The positions of an encoded polyline. */
export function decoded(text) {
  let at = 0;
  const step = () => {
    let [value, weight, letter] = [0, 1, 32];
    for (; letter >= 32; weight *= 32) {
      letter = text.charCodeAt(at++) - 63;
      value += (letter % 32) * weight;
    }
    return value % 2 ? -(value + 1) / 2 : value / 2;
  };
  const positions = [];
  for (let [lat, lon] = [0, 0]; at < text.length;) {
    lat += step();
    lon += step();
    positions.push({ lat: lat / 1e5, lon: lon / 1e5 });
  }
  return positions;
}

const overlap = (a, b) => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];

/**
 * Has `pen` draw the lines that are in view, in pixels, and gives the number of points drawn.
 * Bends too small to see are left out, so the work goes by the view and not by the network.
 */
export function trace(lines, { box, unit }, pen) {
  let drawn = 0;
  for (const line of lines) {
    if (!overlap(line.box, box)) continue;
    const { xy } = line;
    let [x, y] = xy;
    pen.moveTo((x - box[0]) / unit, (y - box[1]) / unit);
    for (let i = 2; i < xy.length; i += 2) {
      if (i + 2 < xy.length && Math.abs(xy[i] - x) + Math.abs(xy[i + 1] - y) < 2 * unit) continue;
      [x, y] = [xy[i], xy[i + 1]];
      pen.lineTo((x - box[0]) / unit, (y - box[1]) / unit);
      drawn++;
    }
  }
  return drawn;
}

/** The lines as an SVG path. */
export function pathOf(lines, view) {
  const steps = [];
  const step = (letter) => (x, y) => steps.push(`${letter}${x.toFixed(1)} ${y.toFixed(1)}`);
  trace(lines, view, { moveTo: step("M"), lineTo: step("L") });
  return steps.join("");
}

/** { line, point } for the nearest point on the lines, or null if none is within `reach`. */
export function nearestOn(lines, [x, y], reach) {
  let best = null;
  for (const line of lines) {
    if (!overlap(line.box, [x - reach, y - reach, x + reach, y + reach])) continue;
    for (let i = 0; i + 2 < line.xy.length; i += 2) {
      const [ax, ay, bx, by] = line.xy.subarray(i, i + 4);
      const [dx, dy] = [bx - ax, by - ay];
      const ahead = ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1);
      const share = Math.max(0, Math.min(1, ahead));
      const point = [ax + share * dx, ay + share * dy];
      const gap = Math.hypot(point[0] - x, point[1] - y);
      if (gap <= reach) [best, reach] = [{ line, point }, gap];
    }
  }
  return best;
}
