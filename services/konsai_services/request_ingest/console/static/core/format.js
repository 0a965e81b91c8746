import { hasText, language, t } from "./language.js";

const locale = () => (language === "ja" ? "ja-JP" : "en-GB");

export const number = (value, options) => value.toLocaleString(locale(), options);

export const signed = (value) => number(value, { signDisplay: "exceptZero" });

export const kilometres = (metres) =>
  `${number(metres / 1000, { minimumFractionDigits: 1, maximumFractionDigits: 1 })} km`;

export const minutes = (seconds) => t("minutes", { n: Math.ceil(seconds / 60) });

export const longDate = (date) =>
  new Date(date).toLocaleDateString(locale(), {
    timeZone: "UTC",
    year: "numeric",
    month: "short",
    day: "numeric",
    weekday: "short",
  });

export const shortDate = (date) =>
  new Date(date).toLocaleDateString(locale(), {
    timeZone: "UTC",
    month: "short",
    day: "numeric",
    weekday: "short",
  });

/** Turns minor units into major ones, and into text. An unknown currency has no decimals. */
export function currency(code) {
  if (!Intl.supportedValuesOf("currency").includes(code.toUpperCase())) {
    return { major: (minor) => minor, text: (minor) => `${number(minor)} ${code}` };
  }
  const style = { style: "currency", currency: code, currencyDisplay: "narrowSymbol" };
  const format = new Intl.NumberFormat(locale(), style);
  const major = (minor) => minor / 10 ** format.resolvedOptions().maximumFractionDigits;
  return { major, text: (minor) => format.format(major(minor)) };
}

export const capacityName = (name) => (hasText(`capacity.${name}`) ? t(`capacity.${name}`) : name);

export const USUAL_CAPACITIES = ["seat", "wheelchair", "parcel"];

/** The [name, amount] pairs that are not 0, the usual names first. */
export function inOrder(amounts) {
  const rank = ([name]) => [...USUAL_CAPACITIES, name].indexOf(name);
  return Object.entries(amounts)
    .filter(([, amount]) => amount)
    .sort((a, b) => rank(a) - rank(b));
}

export const amountsText = (amounts) =>
  inOrder(amounts)
    .map(([name, amount]) => `${capacityName(name)} ${amount}`)
    .join(" · ");

export const categoryName = (name) => (hasText(`category.${name}`) ? t(`category.${name}`) : name);

export const partyText = (party) =>
  inOrder(party)
    .map(([name, people]) => `${categoryName(name)} ${people}`)
    .join(" · ");

/**
 * Text as it is compared in a search: no case, width, accents, spaces, hyphens or kind of kana.
 * People type the long-vowel mark ー for a hyphen, and write one place as 霞ヶ丘 and 霞ケ丘.
 */
export const folded = (text) =>
  text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f\s_\-\u2010-\u2015\u2212ー]/g, "")
    .normalize("NFC")
    .toLowerCase()
    .replace(/[ヶゖ]/g, "け")
    .replace(/[ァ-ヶ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) - 0x60));
