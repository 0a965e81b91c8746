// Closing roads for some dates: choose them on the map, see what that touches, and confirm.

import { call, explain } from "../core/api.js";
import { confirmed } from "../core/dialog.js";
import { button, card, fill, h, table } from "../core/dom.js";
import { longDate } from "../core/format.js";
import { t } from "../core/language.js";
import { atlasOf } from "../map/atlas.js";
import { changeArea } from "../office/area-change.js";
import { closureForm } from "./form.js";
import { closureMap } from "./map.js";
import { effectsOf } from "./touched.js";

export function closuresView(live) {
  const list = h("div");
  const outcome = h("p", { role: "status" });
  const unable = h("p.banner", null, t("closure.needsRoads"));
  const how = h("p.how", null, t("closure.how"));
  const form = closureForm(live, { onChange: () => map.redraw(), onSubmit: close });
  const map = closureMap(live, form);
  const editor = h(
    "div.closure-editor",
    null,
    map.element,
    h("div.stack", null, form.element, outcome),
  );
  let listed;

  const closures = () => live.area.outline.road_closures;

  function say({ saved, message }) {
    outcome.className = saved ? "done-note" : "fault";
    fill(outcome, message);
    return saved;
  }

  async function close(closure) {
    const { version } = live.area.outline;
    const others = closures().filter(({ id }) => id !== closure.id);
    say({ saved: true, message: t("closure.checking") });
    let effects;
    try {
      const { body } = await call("POST", `${live.route}/closures/preview`, closure);
      effects = await effectsOf(live, body);
    } catch (error) {
      return say({ saved: false, message: explain(error) });
    }
    fill(outcome);
    const question = [h("p", null, `${nameOf(closure)}: ${datesOf(closure)}`), effects];
    if (!(await confirmed(t("closure.question"), question, t("closure.confirm")))) return;
    if (say(await changeArea(live, { road_closures: [...others, closure] }, version))) form.clear();
  }

  async function reopen(closure) {
    const { version } = live.area.outline;
    const others = closures().filter(({ id }) => id !== closure.id);
    const question = h("p", null, t("closure.reopen.question", { name: nameOf(closure) }));
    if (!isOver(closure) && !(await confirmed(t("closure.reopen"), question, t("closure.reopen"))))
      return;
    if (say(await changeArea(live, { road_closures: others }, version))) form.forget(closure.id);
  }

  const isOver = ({ to }) => Boolean(to) && to < live.today();
  const stateOf = (closure) =>
    isOver(closure) ? "over" : closure.from > live.today() ? "coming" : "closed";

  function tools(closure) {
    const edit = () => {
      form.edit(closure);
      map.centreOn(closure);
    };
    const tool = (name, action) =>
      button(t(name), action, {
        "aria-label": `${t(name)}: ${nameOf(closure)}`,
        "data-key": `${name}:${closure.id}`,
      });
    return [
      tool("closure.edit", edit),
      tool(isOver(closure) ? "closure.remove" : "closure.reopen", () => reopen(closure)),
    ];
  }

  const columns = [
    { title: t("closure.name"), cell: nameOf },
    { title: t("closure.dates"), cell: datesOf },
    { title: t("closure.state"), cell: (closure) => t(`closure.state.${stateOf(closure)}`) },
    { title: t("closure.actions"), cell: (closure) => h("div.row", null, tools(closure)) },
  ];

  function update() {
    const atlas = atlasOf(live.area);
    unable.hidden = atlas.kept?.source === "openstreetmap" || atlas.links.length > 0;
    form.element.hidden = how.hidden = !unable.hidden;
    map.update();
    const shown = [live.area.outline.version, live.today()].join();
    if (shown === listed) return;
    listed = shown;
    const rows = closures().toSorted((a, b) => a.from.localeCompare(b.from));
    const none = h("p.empty", null, t("closure.none"));
    fill(list, rows.length ? table(t("closure.list"), columns, rows) : none);
  }

  const element = h(
    "div.closures.stack",
    null,
    card(t("closure.title"), null, unable, how, editor),
    card(t("closure.list"), null, list),
  );
  return { element, update };
}

const nameOf = ({ name }) => name || t("closure.unnamed");

function datesOf({ from, to }) {
  if (!to) return t("closure.untilReopened", { from: longDate(from) });
  return from === to ? longDate(from) : `${longDate(from)} – ${longDate(to)}`;
}
