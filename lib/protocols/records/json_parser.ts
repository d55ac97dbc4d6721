import { AxError } from "../../base/errors.ts";
import { printable, unescapeBytes } from "../../base/printable.ts";
import { decodeByteString } from "../../base/text_encoding.ts";
import type { FrameOptions } from "../../ax25/frame/create.ts";
import { decodeFrame } from "../../ax25/frame/decode.ts";
import { BadFrame, type Frame } from "../../ax25/frame/frame.ts";
import { loggedFrame, parseTime } from "./logged_frame.ts";
import { type Batch, portName } from "./batch.ts";

const MAX_ERROR_LENGTH = 1024;

export function looksLikeJson(line: string): boolean {
  return line.startsWith("{") && /"(?:src|raw)"\s*:/.test(line);
}

/** Reads the records of `--format json`. One that is written by hand needs only `src` and `dest`. */
export function jsonParser(batch: Batch): { line(line: string): void } {
  return {
    line(line: string): void {
      const record = new JsonRecord(line);
      const stamp = record.string("time");
      const time = stamp === undefined ? undefined : parseTime(stamp);
      if (stamp !== undefined && time === undefined) throw mustBe("time", "an ISO 8601 time");
      const port = portName(record.string("port") ?? "0");
      batch.add(frameOf(record), port, time, record.oneOf("dir", ["rx", "tx"]));
    },
  };
}

function frameOf(record: JsonRecord): Frame | BadFrame {
  const raw = record.hex("raw");
  const error = record.string("error")?.slice(0, MAX_ERROR_LENGTH);
  const modulo = record.oneOf("modulo", [8, 128]);
  if (raw && error !== undefined) return new BadFrame(printable(unescapeBytes(error)), raw);
  if (raw) return decodeFrame(raw, modulo);

  const src = record.string("src");
  const dest = record.string("dest");
  if (src === undefined || dest === undefined) throw new AxError('"src" and "dest" are needed');
  const via = record.strings("via").map((hop) => ({
    name: hop.replace(/\*$/, ""),
    repeated: hop.endsWith("*"),
  }));
  return loggedFrame({ src, dest, via }, record.oneOf("cr", ["command", "response", "legacy"]), {
    // createFrame refuses a type that it does not know.
    type: record.string("type") as FrameOptions["type"],
    pf: record.oneOf("pf", [true, false]),
    modulo,
    ns: record.number("ns"),
    nr: record.number("nr"),
    pid: record.number("pid"),
    info: record.hex("info") ?? record.string("text"),
  });
}

/** A JSON object whose values are checked as they are asked for. A null counts as absent. */
class JsonRecord {
  readonly #values: Readonly<Record<string, unknown>>;

  constructor(line: string) {
    const problem = "not a whole JSON object on one line";
    if (!line.startsWith("{")) throw new AxError(problem);
    try {
      this.#values = JSON.parse(decodeByteString(line));
    } catch (cause) {
      throw new AxError(problem, { cause });
    }
  }

  string(key: string): string | undefined {
    const value = this.#values[key] ?? undefined;
    if (value === undefined || typeof value === "string") return value;
    throw mustBe(key, "a string");
  }

  number(key: string): number | undefined {
    const value = this.#values[key] ?? undefined;
    if (value === undefined || typeof value === "number") return value;
    throw mustBe(key, "a number");
  }

  strings(key: string): string[] {
    const value = this.#values[key] ?? [];
    if (Array.isArray(value) && value.every((item) => typeof item === "string")) return value;
    throw mustBe(key, "a list of strings");
  }

  hex(key: string): Uint8Array | undefined {
    const digits = this.string(key);
    if (digits === undefined) return undefined;
    if (digits.length % 2 === 0 && /^[\da-f]*$/i.test(digits)) return Uint8Array.fromHex(digits);
    throw mustBe(key, "pairs of hex digits");
  }

  oneOf<const T>(key: string, choices: readonly T[]): T | undefined {
    const value = this.#values[key] ?? undefined;
    const choice = choices.find((choice) => choice === value);
    if (choice !== value) throw mustBe(key, choices.join(" or "));
    return choice;
  }
}

function mustBe(key: string, what: string): AxError {
  return new AxError(`"${key}" must be ${what}`);
}
