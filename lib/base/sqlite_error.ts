import { mkdtempSync, rmdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { AxError, codeOf } from "./errors.ts";

export const DAMAGED =
  "is damaged, or is no database; restore a copy, or move it away to start afresh";
const READ_ONLY = "is on a read-only file system; make that writable, or use another data folder";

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
  const problem = cause instanceof Error && PROBLEMS[resultCodeOf(cause) & 0xff];
  if (!problem) return cause;
  const blamesAccess = problem === PROBLEMS[8] || problem === PROBLEMS[14];
  return new AxError(`${file} ${blamesAccess && isMountedReadOnly(file) ? READ_ONLY : problem}`, {
    cause,
  });
}

/** Neither SQLite nor Deno's `access` tells this from a lack of permission. */
function isMountedReadOnly(file: string): boolean {
  try {
    rmdirSync(mkdtempSync(join(dirname(file), ".ax-")));
    return false;
  } catch (error) {
    return codeOf(error) === "EROFS";
  }
}

function resultCodeOf(error: Error): number {
  if ("errcode" in error) return Number(error.errcode);
  return Object.entries(CODES).find(([text]) => error.message.startsWith(text))?.[1] ?? 0;
}
