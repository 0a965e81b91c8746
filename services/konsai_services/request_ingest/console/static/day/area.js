import { currency, inOrder } from "../core/format.js";
import { StopNames } from "../core/stops.js";
import { AreaTime, parseClock, weekday } from "../core/times.js";

/** An area's outline, with what every view needs from it. */
export class Area {
  constructor(outline) {
    this.outline = outline;
    this.vehicles = outline.vehicles;
    this.time = new AreaTime(outline);
    this.stops = new StopNames(outline.stops);
    this.money = currency(outline.tariff.currency);
    const categories = Object.keys(outline.tariff.list?.categories ?? {});
    this.categories = [...new Set(["adult", ...categories])];
    const carried = this.vehicles.flatMap((van) => inOrder(van.capacity));
    this.capacityNames = inOrder(Object.fromEntries(carried)).map(([name]) => name);
  }

  /** What people call a van. One that has been removed goes by its id. */
  vanName(id) {
    return this.vehicles.find((van) => van.id === id)?.name?.trim() || id;
  }

  holidayOn(date) {
    return this.outline.holiday_dates?.[date] ?? null;
  }

  isClosed(date) {
    return this.outline.closed.includes(date) || this.holidayOn(date) !== null;
  }

  onDuty(van, date) {
    const away = van.off.includes(date) || this.isClosed(date);
    return van.days.includes(weekday(date)) && !away;
  }

  /** The moments at which a van's shift starts and ends on a date. */
  shift(van, date) {
    return [van.shift.start, van.shift.end].map((clock) =>
      this.time.moment(date, parseClock(clock)),
    );
  }

  /** From the first shift's start to the last one's end, or null if no van works that date. */
  hours(date) {
    const ends = this.vehicles
      .filter((van) => this.onDuty(van, date))
      .flatMap((van) => this.shift(van, date));
    return ends.length ? [Math.min(...ends), Math.max(...ends)] : null;
  }
}
