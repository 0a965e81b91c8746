import { svg } from "../core/dom.js";
import { t } from "../core/language.js";
import { atlasOf } from "./atlas.js";
import { mapFrame } from "./frame.js";
import { stopsLayer } from "./layers.js";

const STOP_REACH_PX = 8;

/** A map on which to choose a position, with onPick({ lat, lon }), or a stop, with onStop(id). */
export function pointPicker(area, { onPick, onStop }) {
  let atlas;
  let marked = null;

  function pin(view) {
    if (!marked || !atlas.toScale) return null;
    const [x, y] = view.place(atlas.pointOf(marked));
    return svg("path.pin", { d: `M${x} ${y}l-7 -13a8 8 0 1 1 14 0z` });
  }

  function onPress([x, y], view) {
    const gaps = [...atlas.points].map(([id, [u, v]]) => [Math.hypot(u - x, v - y), id]);
    const [gap, id] = gaps.reduce((best, next) => (next[0] < best[0] ? next : best));
    if (onStop && gap <= STOP_REACH_PX * view.unit) onStop(id);
    else if (atlas.toScale) onPick(atlas.positionOf([x, y]));
  }

  const map = mapFrame({ draw: (view) => [stopsLayer(area, atlas, view), pin(view)], onPress });

  function update(next) {
    if (atlas && next === area) return atlas.fetchMissing();
    [area, atlas] = [next, atlasOf(next)];
    map.show(atlas, t("map.stops", { stops: atlas.points.size }));
  }

  update(area);
  return {
    element: map.element,
    update,
    mark(position) {
      marked = position;
      map.redraw();
    },
    centreOn: (id) => atlas.points.has(id) && map.centreOn(atlas.points.get(id)),
  };
}
