// The days without service: a country's public holidays, and dates of the office's own.

import { ApiError, get, path } from "../core/api.js";
import { field, fill, h, select } from "../core/dom.js";
import { shortDate } from "../core/format.js";
import { language, t } from "../core/language.js";
import { datesPart } from "../office/date-list.js";

const HOLIDAYS_SHOWN = 4;

/** Without an answer the form still works, with the country that is set. */
const orNothing = (error) => {
  if (!(error instanceof ApiError)) throw error;
  return {};
};

export function closedDaysPart(outline, live) {
  const [set = "", setRegion = ""] = outline.holidays?.split(/-(.*)/) ?? [];
  const names = new Intl.DisplayNames(language, { type: "region" });
  const nameOf = (code) => (code.length === 2 ? names.of(code) : code);
  const [country, region] = [
    select([[set, set]], set),
    select([[setRegion, setRegion]], setRegion),
  ];
  const [regionField, coming] = [field(t("rules.region"), region), h("p.hint")];
  const closed = datesPart(t("closed.add"), outline.closed, live.today());
  const code = () => [country.value, region.value].filter(Boolean).join("-") || null;
  let regionsOf = { [set]: [setRegion] };

  function offer(box, none, options, value) {
    const all = [["", none], ...options.filter(([id]) => id)];
    fill(
      box,
      all.map(([id, label]) => h("option", { value: id }, label)),
    );
    box.value = value;
  }

  function offerCountries() {
    const codes = [...new Set([...Object.keys(regionsOf), set])].filter(Boolean);
    const options = codes.map((id) => [id, nameOf(id)]);
    options.sort((a, b) => a[1].localeCompare(b[1], language));
    offer(country, t("rules.holidays.none"), options, country.value);
    offerRegions(region.value);
  }

  function offerRegions(value) {
    const codes = [...new Set([...(regionsOf[country.value] ?? []), value])];
    offer(
      region,
      t("rules.region.all"),
      codes.map((id) => [id, id]),
      value,
    );
    regionField.hidden = region.options.length < 2;
  }

  async function showComing() {
    const [asked, today] = [code(), live.today()];
    const year = Number(today.slice(0, 4));
    const fetchYear = (y) => get(path`holidays/${asked}?year=${y}`).catch(orNothing);
    const years = asked ? await Promise.all([year, year + 1].map(fetchYear)) : [];
    if (asked !== code()) return;
    const dates = years.flatMap(({ holidays = {} }) => Object.keys(holidays));
    const next = dates.filter((date) => date >= today).slice(0, HOLIDAYS_SHOWN);
    fill(coming, next.length > 0 && t("rules.coming", { dates: next.map(shortDate).join(" · ") }));
  }

  country.addEventListener("change", () => {
    offerRegions("");
    showComing();
  });
  region.addEventListener("change", showComing);
  offerCountries();
  showComing();
  get("holidays")
    .catch(orNothing)
    .then(({ countries }) => {
      regionsOf = countries ?? regionsOf;
      offerCountries();
    });
  return {
    element: [
      h("div.pair", null, field(t("rules.holidays"), country), regionField),
      coming,
      closed.element,
    ],
    read: () => ({ holidays: code(), closed: closed.read() }),
  };
}
