const MAX_MESSAGE_LENGTH = 1000;
/** Short enough that a message which quotes a shortened one is not shortened again. */
const KEPT_END_LENGTH = 250;

/**
 * Takes the middle out of a message that quotes a long input. Its start says where the fault is,
 * and its end gives the cause and the cure.
 */
export function shortenMessage(message: string): string {
  if (message.length <= MAX_MESSAGE_LENGTH) return message;
  const omitted = message.length - 2 * KEPT_END_LENGTH;
  const head = message.slice(0, KEPT_END_LENGTH);
  const tail = message.slice(-KEPT_END_LENGTH);
  return `${head}[... ${omitted} more characters ...]${tail}`.toWellFormed();
}

/** A failure that ax expects. Its message is one line that names the cause, fit to show a user. */
export class AxError extends Error {
  /** The name of the class. */
  override name = "AxError";

  /** A very long message loses its middle. */
  constructor(message: string = "", options?: ErrorOptions) {
    super(shortenMessage(String(message)), options);
  }
}

/** An argument or setting that can never work, such as a bad callsign. */
export class UsageError extends AxError {
  /** The name of the class. */
  override name = "UsageError";
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return shortenMessage(String(error instanceof Error ? error.message : error));
}

/** The system's name for a failure, such as `ENOENT`, where it has one. */
export function codeOf(error: unknown): string | undefined {
  const code = error instanceof Error && "code" in error ? error.code : undefined;
  return typeof code === "string" ? code : undefined;
}

const FILE_PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  ENAMETOOLONG: "the name is too long",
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
