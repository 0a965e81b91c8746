// The area's vans.

import { ApiError, call, explain } from "../core/api.js";
import { confirmed } from "../core/dialog.js";
import { button, card, fill, h, stacking, table } from "../core/dom.js";
import { amountsText, minutes } from "../core/format.js";
import { t } from "../core/language.js";
import { vanColour } from "../day/marks.js";
import { setUsualDriver, usualDrivers } from "../figures/drivers.js";
import { changeArea, outcomeLine, versionSeen } from "./area-change.js";
import { runsText } from "./date-list.js";
import { showKey } from "./sign-in-link.js";
import { editVan } from "./van-editor.js";
import { WEEK } from "./van-parts.js";

export function vansView(live) {
  const [vans, status] = [h("div"), outcomeLine()];
  let drivers = new Map();

  const saveVans = (seen, vehicles) =>
    changeArea(
      live,
      { vehicles },
      versionSeen(live, seen, (outline) => outline.vehicles),
    );

  async function attempt(action) {
    try {
      await action();
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      status.tell({ message: explain(error) });
    }
  }

  async function loadDrivers() {
    drivers = new Map(Object.entries(await usualDrivers(live)));
    update();
  }

  /** Edits the van at an index, or a new one past the last. */
  function edit(index) {
    const { outline, vehicles } = live.area;
    const before = drivers.get(vehicles[index]?.id) ?? "";
    editVan(live, vehicles[index], before, async (van, driver) => {
      const outcome = await saveVans(outline, vehicles.toSpliced(index, 1, van));
      if (!outcome.saved) return outcome;
      status.tell(outcome);
      if (driver !== before)
        await attempt(() => setUsualDriver(live, van.id, driver).then(loadDrivers));
      return outcome;
    });
  }

  async function remove(index) {
    const { outline, vehicles } = live.area;
    const title = t("remove.it", { name: live.area.vanName(vehicles[index].id) });
    if (!(await confirmed(title, h("p", null, t("van.removeNote")), t("remove")))) return;
    status.tell(await saveVans(outline, vehicles.toSpliced(index, 1)));
  }

  function signIn(index) {
    const vehicle = live.area.vehicles[index].id;
    const grant = { role: "driver", area: live.id, vehicle, label: live.area.vanName(vehicle) };
    attempt(async () => showKey((await call("POST", "keys", grant)).body));
  }

  function update() {
    const { stops, vehicles } = live.area;
    const rest = (one) =>
      h(
        "small",
        null,
        t("van.breakAt", {
          length: minutes(one.duration_s),
          start: [...new Set([one.earliest, one.latest])].join("–"),
        }),
      );
    const days = (van) =>
      WEEK.every((day) => van.days.includes(day))
        ? t("van.everyDay")
        : van.days.map((day) => t(`day.${day}`)).join(" ");
    const off = (van) => {
      const date = runsText(van.off.filter((one) => one >= live.today()));
      return date && h("small", null, t("van.offOn", { date }));
    };
    const action = (name, run, i, van) =>
      button(t(name), () => run(i), {
        "aria-label": t(`${name}.it`, { name: live.area.vanName(van.id) }),
        "data-key": `${name}:${van.id}`,
      });
    const columns = [
      {
        title: t("van"),
        cell: ([index, van]) => [
          h("b.van-name", { class: vanColour({ index }) }, live.area.vanName(van.id)),
          drivers.get(van.id) && h("small", null, drivers.get(van.id)),
        ],
      },
      {
        title: t("van.shift"),
        cell: ([, van]) => [`${van.shift.start}–${van.shift.end}`, van.breaks.map(rest)],
      },
      { title: t("van.days"), cell: ([, van]) => [days(van), off(van)] },
      { title: t("van.capacity"), cell: ([, van]) => amountsText(van.capacity) },
      {
        title: t("van.depot"),
        cell: ([, van]) =>
          [...new Set([van.start, van.end])].map((id) => stops.name(id)).join(" → "),
      },
      {
        title: t("action"),
        cell: ([i, van]) =>
          h(
            "div.row",
            null,
            action("edit", edit, i, van),
            action("van.signIn", signIn, i, van),
            action("remove", remove, i, van),
          ),
      },
    ];
    fill(
      vans,
      vehicles.length
        ? stacking(table(t("van.all"), columns, [...vehicles.entries()]))
        : h("p.empty", null, t("van.none")),
    );
  }

  const add = button(t("van.add"), () => edit(live.area.vehicles.length), { class: "primary" });
  return {
    element: h("div.settings.vans-view", null, status.element, card(t("van.all"), add, vans)),
    update,
    open: () => attempt(loadDrivers),
  };
}
