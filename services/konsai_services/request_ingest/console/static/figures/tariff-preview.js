// What the fare, as it is typed, would charge for one trip. The service works it out.

import { call } from "../core/api.js";
import { card, field, fill, h, table } from "../core/dom.js";
import { categoryName, currency, number } from "../core/format.js";
import { t } from "../core/language.js";
import { stopPicker } from "../office/stop-picker.js";
import { fetched } from "./fetched.js";

export function tariffPreview(live) {
  let [tariff, problem] = [null, ""];
  const { stops } = live.area.outline;
  const [from, to] = [stops[0], stops.at(-1)].map(({ id }) =>
    stopPicker(() => live.area.stops, id),
  );
  const result = h("div.stack", { "aria-live": "polite" });
  const answers = fetched(
    async (trial) => (await call("POST", `${live.route}/fare-preview`, JSON.parse(trial))).body,
    draw,
  );
  const trial = () => JSON.stringify({ list: tariff.list, from: from.stop(), to: to.stop() });
  const unanswerable = () => problem || (from.stop() && to.stop() ? "" : t("preview.pickStops"));

  function draw() {
    if (unanswerable()) return fill(result, h("p.hint", null, unanswerable()));
    const { value, fault } = answers.of(trial());
    // Until the answer comes, the last one stays, so that the page does not jump at each key.
    if (value || fault) fill(result, fault ? h("p.fault", null, fault) : worked(tariff, value));
  }

  function refresh() {
    draw();
    if (!unanswerable()) answers.refresh(trial());
  }

  const ends = [field(t("book.from"), from.element), field(t("book.to"), to.element)];
  const trip = h("div.price-row", { oninput: refresh }, ends);
  return {
    element: card(t("preview.title"), null, h("div.stack", null, trip, result)),
    /** With a tariff, or else with why the form gives none. */
    show(typed, why = "") {
      [tariff, problem] = [typed, why];
      refresh();
    },
  };
}

function worked({ list, currency: code }, { people, parcel }) {
  const money = currency(code).text;
  const rows = [
    ...Object.entries(people).map(([name, band]) => ({ ...band, label: categoryName(name) })),
    { ...parcel, label: t("kind.parcel") },
  ];
  const amount = (name) => ({
    title: t(`preview.${name}`),
    number: true,
    cell: (row) => money(row[name]),
  });
  const moves = rows.some((row) => row.least !== row.quote);
  const columns = [
    { title: t("preview.who"), cell: (row) => row.label },
    ...(moves ? ["quote", "at_half", "least"] : ["quote"]).map(amount),
  ];
  const { quote, at_half } = people.adult;
  const example = {
    quote: money(quote),
    both: money(2 * quote),
    pooling: number(list.pooling, { style: "percent", maximumFractionDigits: 2 }),
    step: money(list.round_to),
    fare: money(at_half),
    refund: money(quote - at_half),
  };
  return [
    table(t("preview.title"), columns, rows),
    h("p", null, t("preview.collects", example)),
    list.pooling > 0 && h("p", null, t("preview.pooled", example)),
    moves && !list.pooling && h("p", null, t("preview.rounded", example)),
  ];
}
