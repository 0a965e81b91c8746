// Takes a sheet of bookings, riders or stops: first a preview to correct, then each row's outcome.

import { call, explain, path } from "../core/api.js";
import { button, card, field, fill, h, select } from "../core/dom.js";
import { language, t } from "../core/language.js";
import { columnsCard } from "./columns.js";
import { rowsCard } from "./rows.js";

const KINDS = ["bookings", "riders", "stops"];
const LARGEST_MIB = 8;

export function uploadView(live) {
  const [cards, fault] = [h("div.stack"), h("p.fault", { role: "alert" })];
  const status = h("p.hint", { role: "status" });
  const kind = select(
    KINDS.map((name) => [name, t(`upload.${name}`)]),
    KINDS[0],
    { onchange: () => start(file) },
  );
  const picker = h("input", {
    type: "file",
    accept: ".csv,.tsv,.txt,.xlsx,.xlsm,.xls",
    // Emptied first, so that choosing the same file again reads it as it was last saved.
    onclick: () => (picker.value = ""),
    onchange: () => choose(picker.files[0]),
    oncancel: () => start(null),
  });
  const houses = h("input", { type: "checkbox", checked: true, onchange: preview });
  const housesLabel = h("label.upload-houses", null, houses, t("upload.houses"));
  const hint = h("p.hint");
  // `turn` counts the calls, so that the answer to an overtaken one is dropped.
  let [file, columns, report, turn, taking] = [null, {}, null, 0, false];

  const send = async (route) => {
    const body = { file, columns, language, houses: houses.checked };
    const address = path`areas/${live.id}/uploads/${kind.value}` + route;
    return (await call("POST", address, body)).body;
  };

  async function choose(chosen) {
    await start(null);
    if (chosen?.size > LARGEST_MIB * 2 ** 20) {
      fault.textContent = t("upload.tooLarge", { n: LARGEST_MIB });
    } else if (chosen) {
      await base64Of(chosen).then(start, () => (fault.textContent = t("upload.unreadable")));
    }
  }

  function start(content) {
    [file, columns, report] = [content, {}, null];
    draw();
    return preview();
  }

  async function preview() {
    const mine = ++turn;
    fault.textContent = "";
    status.textContent = file === null ? "" : t("upload.reading");
    if (file === null) return;
    const outcome = await send("/preview").catch((error) => error);
    if (mine !== turn) return;
    status.textContent = "";
    if (outcome instanceof Error) fault.textContent = whyUnread(outcome);
    report = outcome instanceof Error ? null : outcome;
    draw();
  }

  /** A long sheet takes several calls. Each takes the rows that the last one left. */
  async function take() {
    if (taking || status.textContent) return;
    [taking, fault.textContent] = [true, ""];
    try {
      do {
        status.textContent = t("upload.taking", { n: waiting(report) });
        draw();
        report = withEarlierOutcomes(await send(""), report);
      } while (waiting(report) && !report.counts.pending);
    } catch (error) {
      fault.textContent = explain(error);
    } finally {
      [taking, status.textContent] = [false, ""];
      draw();
    }
  }

  function correct(label, name) {
    columns = { ...columns, [label]: name };
    preview();
  }

  function draw() {
    hint.textContent = t(`upload.${kind.value}.hint`);
    housesLabel.hidden = kind.value !== "stops";
    for (const control of [kind, picker, houses]) control.disabled = taking;
    if (!report) return fill(cards);
    const n = report.faults.length ? 0 : waiting(report);
    const taker =
      n > 0 &&
      button(t(`upload.${kind.value}.take`, { n }), take, {
        class: "primary",
        "aria-disabled": taking,
        "data-key": "take",
      });
    fill(
      cards,
      columnsCard(report, taking ? null : correct),
      !report.faults.length && rowsCard(report, kind.value, live.area, taker),
    );
  }

  draw();
  const inputs = h(
    "div.upload-inputs",
    null,
    field(t("upload.kind"), kind),
    field(t("upload.file"), picker),
  );
  const chooser = card(
    t("upload.choose"),
    null,
    h("div.stack", null, inputs, housesLabel, hint, status, fault),
  );
  return {
    element: h("div.settings.upload", null, h("h1", null, t("view.upload")), chooser, cards),
    update() {},
    open(details) {
      if (taking || !KINDS.includes(details.kind) || details.kind === kind.value) return;
      kind.value = details.kind;
      start(file);
    },
  };
}

/** The service words a file's faults in the page's language itself. */
const whyUnread = (error) =>
  error.status === 422
    ? t("upload.refused", { why: error.problem.errors.map(({ message }) => message).join("; ") })
    : explain(error);

const waiting = ({ counts }) => (counts.new ?? 0) + (counts.update ?? 0);

/** A row that an earlier call took is known to this one, but is still news to the clerk. */
function withEarlierOutcomes(report, earlier) {
  const isNews = (i) => ["done", "pending"].includes(earlier.rows[i]?.state);
  const rows = report.rows.map((row, i) =>
    row.state === "same" && isNews(i) ? { ...row, state: "done" } : row,
  );
  return { ...report, rows };
}

function base64Of(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(";base64,")[1] ?? "");
    reader.onerror = reject;
    reader.readAsDataURL(file);
  });
}
