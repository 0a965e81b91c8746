// Reads a date as a caller gives it.

import { addDays, validDate, WEEK, weekday } from "../core/times.js";

const DAYS_AHEAD = [
  /^(today|今日|本日|きょう)$/,
  /^(tomorrow|明日|あした|あす)$/,
  /^(明後日|あさって)$/,
];
const WEEKDAYS = [
  ["monday", "月", "げつ"],
  ["tuesday", "火", "か"],
  ["wednesday", "水", "すい"],
  ["thursday", "木", "もく"],
  ["friday", "金", "きん"],
  ["saturday", "土", "ど"],
  ["sunday", "日", "にち"],
];
const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
// Long enough to reach any 29 February.
const DAYS_SEARCHED = 8 * 366;

function firstFrom(start, test) {
  for (let days = 0; days < DAYS_SEARCHED; days++) {
    if (test(addDays(start, days))) return addDays(start, days);
  }
  return null;
}

const two = (digits) => String(digits).padStart(2, "0");

/**
 * The date meant by "+1", "tomorrow", "wed", "水", "3", "4/3", "4月3日", "3 Apr" or "2030-04-03";
 * else null. Where the text leaves it open, it is the next such date. A weekday is never today.
 */
export function parseDate(text, today) {
  const plain = text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/\(.*\)|^[a-z]{3},? (?=\d+ [a-z])|[\s,]/g, "");
  const word = DAYS_AHEAD.findIndex((pattern) => pattern.test(plain));
  if (word >= 0) return addDays(today, word);
  if (/^\+\d{1,3}$/.test(plain)) return addDays(today, Number(plain));

  const name = plain.replace(/曜日?$|ようび?$/, "");
  const day = WEEKDAYS.findIndex(
    ([english, ...japanese]) => japanese.includes(name) || (name[1] && english.startsWith(name)),
  );
  if (day >= 0) return firstFrom(addDays(today, 1), (date) => weekday(date) === WEEK[day]);

  const parts = numbersIn(plain);
  if (!parts) return null;
  const ending = parts.filter(Boolean).map(two).join("-");
  if (parts[0]) return validDate(ending) === ending ? ending : null;
  return firstFrom(today, (date) => date.endsWith(`-${ending}`));
}

/** The year, month and day that the text states. */
function numbersIn(plain) {
  const digits = /^(?:(?:(\d{4})[-/.年])?(\d\d?)[-/.月])?(\d\d?)日?$/.exec(plain);
  if (digits) return digits.slice(1);
  const [, before, name, after, year] =
    /^(\d\d?)?([a-z]{3})[a-z]*(\d\d?)??(\d{4})?$/.exec(plain) ?? [];
  const month = MONTHS.indexOf(name) + 1;
  return month && !before !== !after ? [year, month, before ?? after] : null;
}
