import { AxError } from "./errors.ts";

export const DAMAGED =
  "is damaged, or is no database; restore a copy, or move it away to start afresh";

/** By SQLite's primary result code. */
const PROBLEMS: Readonly<Record<number, string>> = {
  5: "is locked by another program; end that one",
  8: "is read-only; let this user write to it and to its folder",
  10: "could not be read or written; check the disk, which may be full",
  11: DAMAGED,
  13: "cannot grow, because the disk is full; make room",
  14: "cannot be opened; check that this user may use it and its folder",
  26: DAMAGED,
};

/** By how SQLite words them. Deno gives no code for a failure to open, nor for one of `exec`. */
const CODES: Readonly<Record<string, number>> = {
  "database is locked": 5,
  "attempt to write a readonly database": 8,
  "disk I/O error": 10,
  "database disk image is malformed": 11,
  "malformed database schema": 11,
  "database or disk is full": 13,
  "unable to open database": 14,
  "file is not a database": 26,
};

/** One of SQLite's errors in plain words, where it is the file's fault. Others stay as they are. */
export function explainSqlite(cause: unknown, file: string): unknown {
  const problem = cause instanceof Error && PROBLEMS[codeOf(cause) & 0xff];
  return problem ? new AxError(`${file} ${problem}`, { cause }) : cause;
}

function codeOf(error: Error): number {
  if ("errcode" in error) return Number(error.errcode);
  return Object.entries(CODES).find(([text]) => error.message.startsWith(text))?.[1] ?? 0;
}
