import { AxError } from "./errors.ts";

const DAMAGED = "is damaged, or is no database; restore a copy, or move it away to start afresh";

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

/** One of SQLite's errors in plain words, where it is the file's fault. Others stay as they are. */
export function explainSqlite(cause: unknown, file: string): unknown {
  const code = cause instanceof Error && "errcode" in cause ? Number(cause.errcode) : 0;
  const problem = PROBLEMS[code & 0xff];
  return problem ? new AxError(`${file} ${problem}`, { cause }) : cause;
}
