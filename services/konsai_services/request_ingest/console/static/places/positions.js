// Positions as people paste them from a map: a latitude, then a longitude.

const NUMBER = String.raw`"?([-+]?\d{1,3}\.\d+)"?`;
const GAP = String.raw`[\s,;、，；]`;
const POSITION = String.raw`\(?${NUMBER}${GAP}+${NUMBER}\)?${GAP}*$`;
const ROW = new RegExp(`^(.+?)${GAP}+${POSITION}`);
const BLANK = new RegExp(`^${GAP}*$`);

const plain = (text) =>
  text
    .replace(/[０-９．＋－]/g, (wide) => wide.normalize("NFKC"))
    .replaceAll("−", "-")
    .trim();

/** A spreadsheet puts quotes around a name that holds a comma. */
const unquoted = (name) => /^"((?:[^"]|"")*)"$/.exec(name)?.[1].replaceAll('""', '"') ?? name;

export const positionText = ({ lat, lon }) => `${lat.toFixed(6)}, ${lon.toFixed(6)}`;

/** { lat, lon }, or null. */
export function parsePosition(text) {
  const [lat, lon] = new RegExp(`^${POSITION}`).exec(plain(text))?.slice(1).map(Number) ?? [];
  return Math.abs(lat) <= 90 && Math.abs(lon) <= 180 ? { lat, lon } : null;
}

/**
 * Typed lines of a name and a position, as { csv }, or { faultyLine } for one that is not that.
 * Text that starts with a heading is a pasted table, which the service reads as it is.
 */
export function stopsTable(text) {
  const lines = text.split(/\r\n?|\n/).map((line) => (BLANK.test(line) ? "" : plain(line)));
  const rows = lines.map((line) => ROW.exec(line));
  const first = lines.findIndex(Boolean);
  if (!/\d\.\d/.test(lines[first]) && !rows[first]) return { csv: text, addedLines: 0 };
  const faulty = lines.findIndex((line, i) => line && !rows[i]);
  if (faulty >= 0) return { faultyLine: faulty + 1 };
  const cells = (row) => `"${unquoted(row[1]).replaceAll('"', '""')}",${row[2]},${row[3]}`;
  return {
    csv: ["name,lat,lon", ...rows.map((row) => row && cells(row))].join("\n"),
    addedLines: 1,
  };
}
