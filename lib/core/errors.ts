/** A failure that ax expects. Its message is one line that names the cause, fit to show a user. */
export class AxError extends Error {
  override name = "AxError";
}

/** An argument or setting that can never work, such as a bad callsign. */
export class UsageError extends AxError {
  override name = "UsageError";
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The system's name for a failure, such as `ENOENT`, where it has one. */
export function codeOf(error: unknown): string | undefined {
  const code = error instanceof Error && "code" in error ? error.code : undefined;
  return typeof code === "string" ? code : undefined;
}

const FILE_PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EISDIR: "it is a folder",
  ENOTDIR: "part of the path is not a folder",
  ENOSPC: "the disk is full",
  EROFS: "the file system is read-only",
};

/** Why a file could not be read or written, in plain words. */
export function fileProblem(cause: unknown): string {
  return FILE_PROBLEMS[codeOf(cause) ?? ""] ?? messageOf(cause);
}

/** The error for a file that could not be read or written. */
export function fileError(action: "read" | "write", path: string, cause: unknown): AxError {
  return new AxError(`cannot ${action} ${path}: ${fileProblem(cause)}`, { cause });
}
