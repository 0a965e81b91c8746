export const en = {
  map: "Map",
  "map.label":
    "Map of the stops ({stops}) and the vans' routes ({vans}). Each van's timetable lists its stops.",
  "map.only": "Show only {van}",
  "map.note": "Lines join the stops in order; they do not trace the roads.",
  "map.sketch": "A sketch, not to scale: these stops have no positions.",
};

export const ja = {
  map: "地図",
  "map.label":
    "停留所{stops}か所と車両{vans}台の経路の地図。立ち寄り先は各車両の運行表にあります。",
  "map.only": "{van}だけを表示",
  "map.note": "線は停留所を順に結んだもので、実際の道路の形ではありません。",
  "map.sketch": "停留所に位置情報がないため、模式図で表示しています。",
};
