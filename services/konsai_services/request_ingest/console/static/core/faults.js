// Puts the service's English details of bad input into the page's language.
//
// The English of a "detail.…" text is the service's message, with a {blank} where that varies.
// A "field.…" text names a field of the API as the console's forms do.

import en from "../text/en.js";
import { hasText, language, t } from "./language.js";

const HINT = /; did you mean (.+)\?$/;

function patternOf(text) {
  const literal = text.replace(/[.*+?^$()|[\]\\]/g, "\\$&");
  return new RegExp(`^${literal.replace(/\{(\w+)\}/g, "(?<$1>.+?)")}$`, "s");
}

// The longest first, as it says the most.
const PATTERNS = Object.keys(en)
  .filter((key) => key.startsWith("detail."))
  .sort((a, b) => en[b].length - en[a].length)
  .map((key) => [key, patternOf(en[key])]);

/** The message in the page's language, or null if no text matches it. */
export function translated(message) {
  const bare = message.replace(HINT, "");
  const hint = HINT.exec(message);
  for (const [key, pattern] of PATTERNS) {
    const match = pattern.exec(bare);
    if (match) return t(key, match.groups) + (hint ? t("didYouMean", { name: hint[1] }) : "");
  }
  return null;
}

/** "legs[1].pickup.latest" as "Leg 2 › Pickup › Latest". */
function fieldText(path) {
  const step = (part) => {
    const [, name, index] = /^(.*?)(?:\[(\d+)\])?$/s.exec(part);
    const label = hasText(`field.${name}`) ? t(`field.${name}`) : name;
    return index ? `${label} ${Number(index) + 1}` : label;
  };
  return path.split(".").map(step).join(" › ");
}

/** One of a refusal's `errors`. A message without a text keeps the service's own words. */
export function faultText({ field, message }) {
  const known = translated(message);
  const text = known ?? (language === "en" ? message : t("otherFault", { message }));
  return field ? `${fieldText(field)}: ${text}` : text;
}
