// Every view of the office, in the order of the navigation.
//
// `make(live, me)` gives { element, update(), open?(details) }. A view is made when first shown,
// and then kept. `update` is called while it is on show, whenever `live` changes. `open` is called
// each time that the user comes to it, with the details of the link that they followed.

import { searchView } from "../bookings/search.js";
import { timetableView } from "../buses/timetable.js";
import { closuresView } from "../closures/closures.js";
import { dailyLogsView } from "../figures/daily-logs.js";
import { figuresView } from "../figures/figures.js";
import { punctualityView } from "../figures/punctuality.js";
import { runSheetsView } from "../figures/run-sheets.js";
import { tariffView } from "../figures/tariff.js";
import { rulesView } from "../places/rules.js";
import { stopsView } from "../places/stops.js";
import { ridersView } from "../riders/riders.js";
import { ringView, watchRingCount } from "../riders/ring.js";
import { standingView } from "../riders/standing.js";
import { uploadView } from "../upload/upload.js";
import { dayView, faresView } from "./day-views.js";
import { keysView } from "./keys.js";
import { vansView } from "./vans.js";

export const VIEWS = {
  day: { section: "day", make: dayView, dated: true },
  fares: { section: "day", make: faresView, dated: true },
  sheets: { section: "day", make: runSheetsView, dated: true },
  logs: { section: "day", make: dailyLogsView, dated: true },
  ring: { section: "ring", make: ringView, watchCount: watchRingCount },
  search: { section: "bookings", make: searchView },
  standing: { section: "bookings", make: standingView },
  upload: { section: "bookings", make: uploadView },
  riders: { section: "riders", make: ridersView },
  figures: { section: "figures", make: figuresView },
  punctuality: { section: "figures", make: punctualityView },
  tariff: { section: "settings", make: tariffView },
  stops: { section: "settings", make: stopsView },
  rules: { section: "settings", make: rulesView },
  vans: { section: "settings", make: vansView },
  timetable: { section: "settings", make: timetableView },
  closures: { section: "settings", make: closuresView },
  keys: { section: "settings", make: keysView },
};
