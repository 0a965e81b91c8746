// Each topic's file holds its texts in both languages. A key belongs to one topic.

import * as booking from "./booking.js";
import * as buses from "./buses.js";
import * as common from "./common.js";
import * as day from "./day.js";
import * as driver from "./driver.js";
import * as fares from "./fares.js";
import * as faults from "./faults.js";
import * as figures from "./figures.js";
import * as keys from "./keys.js";
import * as map from "./map.js";
import * as places from "./places.js";
import * as punctuality from "./punctuality.js";
import * as riders from "./riders.js";
import * as upload from "./upload.js";
import * as vans from "./vans.js";
import * as views from "./views.js";

export const TOPICS = [
  booking,
  buses,
  common,
  day,
  driver,
  fares,
  faults,
  figures,
  keys,
  map,
  places,
  punctuality,
  riders,
  upload,
  vans,
  views,
];

export const textsIn = (language) => Object.assign({}, ...TOPICS.map((topic) => topic[language]));
