import { button, field, h } from "./core/dom.js";
import { brand, languageButton, signOutButton } from "./core/header.js";
import { t } from "./core/language.js";

/** A page of one card, for before there is an area to show. */
export function frame(redraw, ...children) {
  document.title = "Konsai";
  const bar = h("header.bar", null, brand(), h("span.grow"), languageButton(redraw));
  return [bar, h("main.gate", null, h("div.card.stack", null, children))];
}

export function signInPage(message, signIn, redraw) {
  const key = h("input", { type: "password", autocomplete: "current-password", required: true });
  const onsubmit = (event) => {
    event.preventDefault();
    signIn(key.value.normalize("NFKC").trim());
  };
  const form = h(
    "form.stack",
    { onsubmit },
    field(t("signIn.key"), key, t("signIn.hint")),
    message && h("p.fault", { role: "alert" }, message),
    h("button.primary", null, t("signIn")),
  );
  return frame(redraw, h("h1", null, t("signIn")), form);
}

/** A page for when there is nothing to show yet. */
export function noticePage(message, { restart, signOut }) {
  const actions = h(
    "div.actions",
    null,
    signOutButton(signOut),
    button(t("tryAgain"), restart, { class: "primary" }),
  );
  return frame(restart, h("p", { role: "alert" }, message), actions);
}
