import { t } from "../core/language.js";
import { noticePage } from "../sign-in.js";

/** What the office sees while there is no area. `session.restart()` looks for one again. */
export function startAreaPage(session) {
  return noticePage(t("signIn.noArea"), session);
}
