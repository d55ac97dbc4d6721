// What a line that starts with a tilde does, in ax connect and in the console.
import { isUtf8 } from "node:buffer";
import { fileError, UsageError } from "../../lib/base/errors.ts";
import type { Connection } from "../../lib/mod.ts";
import { expandHome } from "../../lib/platform/paths.ts";
import type { SessionLog } from "./session_log.ts";
import { statusLines } from "./status.ts";

/** A file is queued whole, so that what is typed next cannot land in the middle of it. */
const MAX_FILE_BYTES = 8_000_000;

const HELP = [
  "~.            deliver what is waiting, then hang up",
  "~status       show the link and its counts",
  "~send FILE    send a text file",
  "~binary FILE  send a file byte for byte",
  "~log [FILE]   add the session to a file, or stop doing so",
  "~~TEXT        send ~TEXT",
  "Ctrl-C        hang up at once",
];

/** What a typed line can act on. */
export interface EscapeTarget {
  readonly connection: Connection;
  readonly log: SessionLog;
  /** Text is converted for the air; bytes are not. */
  send(data: string | Uint8Array): void;
  note(message: string): void;
  hangUp(): void;
}

/** Sends a typed line, or runs it as an escape if it starts with a tilde. A mistake throws an `AxError`. */
export function handleTypedLine(line: string, target: EscapeTarget): void {
  if (!line.startsWith("~")) return target.send(`${line}\n`);
  if (line.startsWith("~~")) return target.send(`${line.slice(1)}\n`);
  const [name] = line.split(/\s/);
  const path = expandHome(line.slice(name.length).trim());
  switch (name) {
    case "~.":
      return target.hangUp();
    case "~?":
      return HELP.forEach((row) => target.note(row));
    case "~status":
      return statusLines(target.connection).forEach((row) => target.note(row));
    case "~send":
    case "~binary": {
      if (path === "") throw new UsageError(`${name} needs the name of a file`);
      const bytes = readFile(path);
      target.send(name === "~send" ? wholeLines(bytes, path) : bytes);
      return target.note(`sending ${path}`);
    }
    case "~log":
      if (path === "") target.log.close();
      else target.log.open(path);
      return target.note(path === "" ? "not logging" : `logging to ${path}`);
    default:
      throw new UsageError(`${name} is not an escape, and was not sent: ~? lists them`);
  }
}

function readFile(path: string): Uint8Array {
  try {
    const { isFile, size } = Deno.statSync(path);
    if (!isFile) throw new Error("it is not a plain file");
    if (size > MAX_FILE_BYTES) throw new Error(`it is over ${MAX_FILE_BYTES / 1e6} MB; pipe it in`);
    return Deno.readFileSync(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
}

function wholeLines(bytes: Uint8Array, path: string): string {
  if (!isUtf8(bytes)) throw new UsageError(`${path} is not UTF-8 text: ~binary sends it as it is`);
  return new TextDecoder().decode(bytes).replace(/[^\r\n]$/, "$&\n");
}
