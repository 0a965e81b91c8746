// CSV that a spreadsheet opens as it was meant: UTF-8 with a byte order mark, and no formulas.

const FORMULA = /^\s*[=+\-@]|^[\t\r\n]/;
// Text that a spreadsheet would turn into another number or a date: 0274872011, 1-2, 1E5.
const NUMBER_LIKE = /^(0\d+|\d{12,}|\d{1,2}[-/]\d{1,2}|\d+e\d+)$/i;

function cell(value) {
  if (typeof value === "number") return String(value);
  const text = value ?? "";
  const plain = text.normalize("NFKC");
  const guarded = FORMULA.test(plain) || NUMBER_LIKE.test(plain) ? `'${text}` : text;
  return `"${guarded.replaceAll('"', '""')}"`;
}

export const csvText = (rows) =>
  `\ufeff${rows.map((row) => `${row.map(cell).join(",")}\r\n`).join("")}`;

export function download(name, blob) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export const downloadCsv = (name, rows) =>
  download(name, new Blob([csvText(rows)], { type: "text/csv;charset=utf-8" }));
