// Numbers, times and tables, as people read them.

/** A whole number with its thousands set apart. `Intl` would be slow to start. */
export function withCommas(number: number): string {
  return `${Math.round(number)}`.replace(/\B(?=(\d{3})+$)/g, ",");
}

/** A count with its noun, such as `1 frame` or `1,200 frames`. */
export function counted(count: number, noun: string): string {
  return `${withCommas(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function percent(share: number): string {
  return share > 0 && share < 0.005 ? "<1%" : `${Math.round(100 * share)}%`;
}

/** A length of time, no more exact than a reader needs. */
export function roughDuration(milliseconds: number): string {
  if (milliseconds < 999.5) return `${Math.round(milliseconds)} ms`;
  if (milliseconds < 9950) return `${+(milliseconds / 1000).toFixed(1)} s`;
  const seconds = Math.round(milliseconds / 1000);
  if (seconds < 60) return `${seconds} s`;
  if (seconds < 3600) return twoUnits(seconds, 60, "min", "s");
  const minutes = Math.round(seconds / 60);
  if (minutes < 2880) return twoUnits(minutes, 60, "h", "min");
  return twoUnits(Math.round(minutes / 60), 24, "d", "h");
}

function twoUnits(count: number, size: number, large: string, small: string): string {
  const rest = count % size;
  return `${(count - rest) / size} ${large}${rest > 0 ? ` ${rest} ${small}` : ""}`;
}

/** A time as `2026-01-01 12:00:00`, in UTC unless it is to be `local`. */
export function dateAndTime(time: string | number, local: boolean = false): string {
  const date = new Date(time);
  const shown = new Date(date.getTime() - (local ? 60_000 * date.getTimezoneOffset() : 0));
  return shown.toISOString().slice(0, -5).replace("T", " ");
}

/** As `12:00:00`. */
export function timeOfDay(time: string | number, local?: boolean): string {
  return dateAndTime(time, local).slice(-8);
}

/** Rows of cells as lines, in columns. Those whose place in `right` is true are set to the right. */
export function alignColumns(
  rows: readonly (readonly string[])[],
  { right = [], gap = "  " }: { right?: readonly boolean[]; gap?: string } = {},
): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach(({ length }, i) => widths[i] = Math.max(widths[i] ?? 0, length));
  }
  const pad = (cell: string, i: number): string =>
    right[i] ? cell.padStart(widths[i]) : cell.padEnd(widths[i]);
  return rows.map((row) => row.map(pad).filter(Boolean).join(gap).trimEnd());
}
