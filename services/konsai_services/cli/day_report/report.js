// Draws the report's days with the console's own views.

import { fill, h, select } from "../../request_ingest/console/static/core/dom.js";
import { longDate } from "../../request_ingest/console/static/core/format.js";
import { languageButton } from "../../request_ingest/console/static/core/header.js";
import { t } from "../../request_ingest/console/static/core/language.js";
import { Area } from "../../request_ingest/console/static/day/area.js";
import { Day } from "../../request_ingest/console/static/day/day.js";
import { faresOf } from "../../request_ingest/console/static/day/fares.js";
import { dayDialogs, overview } from "../../request_ingest/console/static/day/overview.js";

const { outline, days } = JSON.parse(document.getElementById("data").textContent);
let date = days[0]?.date;

function draw() {
  fill(document.getElementById("language"), languageButton(draw));
  if (!date) return;
  const day = new Day(
    new Area(outline),
    days.find((one) => one.date === date),
  );
  const dialogs = dayDialogs();
  const plan = overview(dialogs);
  dialogs.show(day);
  plan.show(day, null);
  const onchange = ({ target }) => {
    date = target.value;
    draw();
  };
  const dates = select(
    days.map((one) => [one.date, longDate(one.date)]),
    date,
    { onchange, "data-key": "date", "aria-label": t("date") },
  );
  const heading = h(
    "div.card-head",
    null,
    h("h2.part", null, longDate(date)),
    days.length > 1 && dates,
  );
  const fares = day.fares && [
    h("h2.part", null, t("view.fares")),
    h("div.overview", null, faresOf(day, dialogs)),
  ];
  fill(document.getElementById("day"), heading, plan.element, fares);
}

draw();
