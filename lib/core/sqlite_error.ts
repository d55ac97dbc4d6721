import { AxError } from "./errors.ts";

const CANNOT_OPEN = 14;
const DAMAGED = "is damaged, or is no database; restore a copy, or move it away to start afresh";

/** By SQLite's primary result code. */
const PROBLEMS: Readonly<Record<number, string>> = {
  5: "is locked by another program; end that one",
  8: "is read-only; let this user write to it and to its folder",
  10: "could not be read or written; check the disk, which may be full",
  11: DAMAGED,
  13: "cannot grow, because the disk is full; make room",
  [CANNOT_OPEN]: "cannot be opened; check that this user may use it and its folder",
  26: DAMAGED,
};

/** One of SQLite's errors in plain words, where it is the file's fault. Others stay as they are. */
export function explainSqlite(cause: unknown, file: string): unknown {
  const problem = cause instanceof Error && PROBLEMS[codeOf(cause) & 0xff];
  return problem ? new AxError(`${file} ${problem}`, { cause }) : cause;
}

/** Deno gives no code for a failure to open. */
function codeOf(error: Error): number {
  if ("errcode" in error) return Number(error.errcode);
  return error.message.startsWith("unable to open database") ? CANNOT_OPEN : 0;
}
