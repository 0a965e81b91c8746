// The month or the year that a report is about.

import { language, t } from "../core/language.js";
import { addDays } from "../core/times.js";

// Japan's councils keep their accounts from April to March.
const FISCAL_YEAR_STARTS = 3;

const firstOf = (year, month) => new Date(Date.UTC(year, month)).toISOString().slice(0, 10);

export const monthName = (date, options = { year: "numeric", month: "long" }) =>
  new Date(date).toLocaleDateString(language, { timeZone: "UTC", ...options });

export class Period {
  static KINDS = ["month", "year", "fiscal"];

  /** The period of that kind which holds the date. */
  constructor(kind, date) {
    const [year, month] = [Number(date.slice(0, 4)), Number(date.slice(5, 7)) - 1];
    const starts = {
      month,
      year: 0,
      fiscal: month < FISCAL_YEAR_STARTS ? FISCAL_YEAR_STARTS - 12 : FISCAL_YEAR_STARTS,
    }[kind];
    const length = kind === "month" ? 1 : 12;
    this.kind = kind;
    this.months = Array.from({ length }, (_, i) => firstOf(year, starts + i));
    this.from = this.months[0];
    this.to = addDays(firstOf(year, starts + length), -1);
  }

  get query() {
    return `from=${this.from}&to=${this.to}`;
  }

  get title() {
    if (this.kind === "month") return monthName(this.from);
    return t(`figures.title.${this.kind}`, { year: this.from.slice(0, 4) });
  }

  holds(date) {
    return this.from <= date && date <= this.to;
  }

  /** A month's dates, or the first of each of a year's months. */
  get steps() {
    if (this.kind !== "month") return this.months;
    return Array.from({ length: Number(this.to.slice(8)) }, (_, i) => addDays(this.from, i));
  }
}
