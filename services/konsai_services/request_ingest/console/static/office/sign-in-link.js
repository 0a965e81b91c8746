// The dialog that shows a new key once, with a QR code that signs a phone in.

import { call, explain } from "../core/api.js";
import { openDialog } from "../core/dialog.js";
import { button, field, h, svg } from "../core/dom.js";
import { t } from "../core/language.js";

// The blank border that a reader needs, in squares.
const QUIET_ZONE = 4;

export async function showKey({ key, role }) {
  const parts = [role !== "app" && (await linkParts(key)), copyable(t("signIn.key"), key)];
  openDialog(t("key.issued"), h("div.stack", null, h("p", null, t("key.once")), parts));
}

async function linkParts(key) {
  try {
    const page = location.origin + location.pathname;
    const { link, source, qr } = (await call("POST", "sign-in-links", { key, page })).body;
    const words = [
      h("p", null, t("key.scan")),
      source === "network" && h("p.hint", null, t("key.sameNetwork")),
    ];
    return [
      h("div.qr-line", null, qrCode(qr), h("div.stack", null, words)),
      copyable(t("key.link"), link),
    ];
  } catch (error) {
    if (error.status !== 409) return h("p.fault", null, explain(error));
    const way = (text, setting) => h("li", null, t(text), h("code", null, setting));
    const ways = [
      way("key.onNetwork", "KONSAI_HOST=0.0.0.0"),
      way("key.behindProxy", "KONSAI_PUBLIC_URL=https://vans.example.org"),
    ];
    return h(
      "div.banner.unreachable",
      null,
      h("p", null, t("key.unreachable")),
      h("ul", null, ways),
    );
  }
}

function qrCode(rows) {
  const squares = rows.flatMap((row, y) =>
    [...row.matchAll(/1+/g)].map(({ 0: run, index }) => `M${index} ${y}h${run.length}v1H${index}z`),
  );
  const size = rows.length + 2 * QUIET_ZONE;
  const viewBox = [-QUIET_ZONE, -QUIET_ZONE, size, size].join(" ");
  const attributes = { viewBox, role: "img", "aria-label": t("key.qr") };
  return svg("svg.qr", attributes, svg("path", { d: squares.join("") }));
}

function copyable(label, value) {
  const input = h("input", { value, readonly: true, onfocus: () => input.select() });
  const copy = async ({ target }) => {
    await navigator.clipboard.writeText(value);
    target.textContent = t("key.copied");
  };
  return h(
    "div.row.secret",
    null,
    field(label, input),
    navigator.clipboard && button(t("key.copy"), copy),
  );
}
