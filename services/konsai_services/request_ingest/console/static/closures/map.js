// The map on which roads are chosen for closing.

import { t } from "../core/language.js";
import { atlasOf } from "../map/atlas.js";
import { mapFrame } from "../map/frame.js";
import { closureLayer, openRoads, placesOf, stopsLayer } from "../map/layers.js";
import { nearestOn } from "../map/lines.js";

const SIGN_REACH_PX = 10;
const ROAD_REACH_PX = 18;

export function closureMap(live, form) {
  let area, atlas;

  function draw(view) {
    const draft = form.draft();
    const stands = ({ id, to }) => id !== draft.id && !(to && to < live.today());
    return [
      stopsLayer(area, atlas, view),
      area.outline.road_closures.filter(stands).map((c) => closureLayer(atlas, view, c)),
      closureLayer(atlas, view, draft, "draft"),
    ];
  }

  function onPress([x, y], view) {
    const pressed = ({ point }) =>
      Math.hypot(point[0] - x, point[1] - y) < SIGN_REACH_PX * view.unit;
    const sign = placesOf(atlas, form.draft()).find(pressed);
    if (sign) return form.toggle(sign);
    if (atlas.kept?.source === "shapes") return;
    const road = nearestOn(openRoads(atlas), [x, y], ROAD_REACH_PX * view.unit);
    if (!road) return form.complain(t("closure.noRoad"));
    form.toggle(road.line.link ? road.line : { position: atlas.positionOf(road.point) });
  }

  const map = mapFrame({ draw, onPress });
  return {
    element: map.element,
    redraw: map.redraw,
    centreOn(closure) {
      const [place] = placesOf(atlas, closure);
      if (place) map.centreOn(place.point);
    },
    update() {
      if (area === live.area) return atlas.fetchMissing();
      [area, atlas] = [live.area, atlasOf(live.area)];
      map.show(atlas, t("map.stops", { stops: atlas.points.size }));
    },
  };
}
