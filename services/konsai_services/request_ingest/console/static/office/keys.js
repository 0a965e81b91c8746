// Issues and revokes keys. A key is shown once, when it is made.

import { call, explain, get, path } from "../core/api.js";
import { confirmed } from "../core/dialog.js";
import { button, card, field, fill, h, select, stacking, table } from "../core/dom.js";
import { longDate } from "../core/format.js";
import { t } from "../core/language.js";
import { badge } from "../day/marks.js";
import { showKey } from "./sign-in-link.js";

export function keysView(live, me) {
  const [list, extra, fault] = [h("div"), h("div"), h("p.fault", { role: "alert" })];
  const role = select(
    ["driver", "app", "operator"].map((name) => [name, t(`role.${name}`)]),
    "driver",
    { onchange: drawExtra },
  );
  const label = h("input", { maxlength: 100, autocomplete: "off" });
  const owner = h("input", { maxlength: 100, required: true, autocomplete: "off" });
  let [van, vanIds, busy] = [null, "", false];

  function drawExtra() {
    const ids = live.area.vehicles.map(({ id }) => id);
    van = select(
      ids.map((id) => [id, live.area.vanName(id)]),
      ids.includes(van?.value) ? van.value : ids[0],
      { required: true },
    );
    fill(extra, { driver: field(t("van"), van), app: field(t("key.owner"), owner) }[role.value]);
    extra.hidden = role.value === "operator";
  }

  async function attempt(action) {
    if (busy) return;
    busy = true;
    fault.textContent = "";
    try {
      await action();
    } catch (error) {
      fault.textContent = error.status === 409 ? t("key.last") : explain(error);
    } finally {
      busy = false;
    }
    await drawList();
  }

  function issue(event) {
    event.preventDefault();
    const scope = {
      driver: { area: live.id, vehicle: van.value },
      app: { area: live.id, owner: owner.value.trim() },
    }[role.value];
    attempt(async () => {
      const { body } = await call("POST", "keys", {
        role: role.value,
        label: label.value.trim() || undefined,
        ...scope,
      });
      label.value = "";
      await showKey(body);
    });
  }

  async function revoke(key) {
    const question = h("p", null, t(key.id === me.id ? "key.revokeOwn" : "key.revokeNote"));
    if (await confirmed(t("key.revokeIt", { name: nameOf(key) }), question, t("key.revoke"))) {
      await attempt(() => call("DELETE", path`keys/${key.id}`));
    }
  }

  async function drawList() {
    const revoker = (key) =>
      button(t("key.revoke"), () => revoke(key), {
        "aria-label": t("key.revokeIt", { name: nameOf(key) }),
        "data-key": key.id,
      });
    const columns = [
      {
        title: t("key.label"),
        cell: (key) => [nameOf(key), " ", key.id === me.id && badge("planned", t("key.yours"))],
      },
      { title: t("key.role"), cell: (key) => t(`role.${key.role}`) },
      { title: t("area"), cell: (key) => key.area ?? t("key.allAreas") },
      {
        title: t("key.for"),
        cell: (key) =>
          key.vehicle && key.area === live.id
            ? live.area.vanName(key.vehicle)
            : (key.vehicle ?? key.owner),
      },
      {
        title: t("key.made"),
        cell: (key) => key.created_at && longDate(live.area.time.wall(key.created_at)),
      },
      { title: t("action"), cell: revoker },
    ];
    try {
      fill(list, stacking(table(t("view.keys"), columns, (await get("keys")).keys)));
    } catch (error) {
      fill(list, h("p.fault", null, explain(error)));
    }
  }

  const form = h(
    "form.row",
    { onsubmit: issue },
    field(t("key.role"), role),
    extra,
    field(t("key.label"), label),
    h("button.primary", null, t("key.issue")),
  );
  const cards = [
    card(t("key.new"), null, h("div.stack", null, h("p.hint", null, t("key.roles")), form, fault)),
    card(t("key.all"), null, list),
  ];
  return {
    element: h("div.settings", null, cards),
    update() {
      const ids = JSON.stringify(live.area.vehicles.map(({ id, name }) => [id, name]));
      if (ids !== vanIds) drawExtra();
      vanIds = ids;
      drawList();
    },
  };
}

const nameOf = (key) => key.label ?? key.id;
