import { UsageError } from "./errors.ts";
import { printable } from "./printable.ts";

const UNITS: Readonly<Record<string, number>> = {
  d: 86_400_000,
  h: 3_600_000,
  m: 60_000,
  s: 1000,
  ms: 1,
};
const PART = /(?<!\d)(\d+(?:\.\d+)?) ?(ms|s|min|m|h|d)/g;

/** Milliseconds from text such as `300ms`, `30m` or `1h30m`. Only zero may lack a unit. */
export function parseDuration(text: string): number {
  const spelling = text.trim().toLowerCase();
  if (spelling === "0") return 0;
  if (/^\d+(\.\d+)?$/.test(spelling)) {
    throw new UsageError(
      `"${printable(text)}" needs a unit: ${spelling}ms, ${spelling}s or ${spelling}m`,
    );
  }
  if (spelling === "" || spelling.replace(PART, "").trim() !== "") {
    throw new UsageError(`"${printable(text)}" is not a duration such as 300ms, 10s, 30m or 1h30m`);
  }
  let total = 0;
  for (const [, amount, unit] of spelling.matchAll(PART)) {
    total += Number(amount) * UNITS[unit === "min" ? "m" : unit];
  }
  return total;
}

/** A short spelling that {@link parseDuration} reads back, to the millisecond. */
export function formatDuration(milliseconds: number): string {
  const rounded = Math.round(milliseconds);
  for (const [unit, size] of Object.entries(UNITS)) {
    if (rounded >= size && (rounded % size === 0 || unit === "s")) return rounded / size + unit;
  }
  return "0s";
}
