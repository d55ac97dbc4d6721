import { toByteString } from "../../base/text_encoding.ts";
import { BACKSPACE, CR, DEL, LF, SPACE } from "../../base/ascii.ts";
import type { Parameters } from "./parameters.ts";

const MAX_COMMAND_LENGTH = 256;
/** How many command characters, with a pause on both sides, leave transparent mode. */
const ESCAPE_LENGTH = 3;
const DISCARD_PAUSE_MS = 1000;
export const STREAMS = "ABCDEFGHIJ";

export type Mode = "command" | "converse" | "transparent";

export type Typed =
  | { readonly type: "echo" | "packet"; readonly bytes: Uint8Array }
  | { readonly type: "command"; readonly line: string }
  | { readonly type: "stream"; readonly stream: number }
  /** It has gone back to command mode. */
  | { readonly type: "escape" };

/** Turns typed bytes into commands and packets. A change of mode applies from the next byte. */
export class Keyboard {
  readonly #parameters: Parameters;
  readonly #line: number[] = [];
  readonly #echo: number[] = [];
  #mode: Mode = "command";
  /** The kind of the previous byte, where that changes the meaning of the next. */
  #previous: "pass" | "switch" | "cr" | "command" | undefined;
  /** Command characters held back in transparent mode, until a pause shows if they are data. */
  #escapes = 0;
  #firstAt = 0;
  #lastAt = -Infinity;
  #discardUntil = -Infinity;

  constructor(parameters: Parameters) {
    this.#parameters = parameters;
  }

  get mode(): Mode {
    return this.#mode;
  }

  /** Changes mode, and discards the unfinished line. */
  enter(mode: Mode): void {
    this.#mode = mode;
    this.#line.length = this.#escapes = 0;
    if (this.#previous !== "command") this.#previous = undefined;
  }

  /** Ignores all input until it pauses. */
  skipBacklog(now: number): void {
    this.#discardUntil = now + DISCARD_PAUSE_MS;
  }

  /** When to call {@link expire} next. */
  get deadline(): number {
    return Math.min(this.#sendAt, this.#escapes > 0 ? this.#lastAt + this.#guardTime : Infinity);
  }

  *push(bytes: Uint8Array, now: number): Generator<Typed> {
    for (const byte of bytes) {
      if (now < this.#discardUntil) {
        this.#discardUntil = Math.max(this.#discardUntil, now + DISCARD_PAUSE_MS);
        break;
      }
      const previous = this.#previous;
      this.#previous = undefined;
      if (this.#line.length === 0) this.#firstAt = now;
      // The LF of a CRLF that ended a command is not the first byte of the data.
      if (byte === LF && previous === "command") continue;
      const typed = this.#mode === "transparent"
        ? this.#addRaw(byte, now)
        : this.#edit(byte, previous);
      this.#lastAt = now;
      if (typed) yield* [...this.#takeEcho(), typed];
    }
    yield* this.#takeEcho();
  }

  *expire(now: number): Generator<Typed> {
    if (this.#escapes > 0 && now >= this.#lastAt + this.#guardTime) {
      if (this.#escapes === ESCAPE_LENGTH) return yield* this.finish();
      this.#releaseEscapes();
    }
    if (now >= this.#sendAt) yield this.#packet();
  }

  /** Sends what transparent mode still holds, and leaves it. */
  *finish(): Generator<Typed> {
    if (this.#mode !== "transparent") return;
    if (this.#escapes < ESCAPE_LENGTH) this.#releaseEscapes();
    if (this.#line.length > 0) yield this.#packet();
    yield this.#escape();
  }

  #addRaw(byte: number, now: number): Typed | undefined {
    const guard = this.#guardTime;
    const mayEscape = this.#escapes > 0
      ? this.#escapes < ESCAPE_LENGTH
      : now - this.#lastAt >= guard;
    if (guard > 0 && mayEscape && byte === this.#parameters.number("COMmand")) {
      return void this.#escapes++;
    }
    this.#releaseEscapes();
    return this.#add(byte);
  }

  #edit(byte: number, previous: string | undefined): Typed | undefined {
    const parameters = this.#parameters;
    const is = (name: "COMmand" | "PASs" | "CANline" | "STReamsw"): boolean =>
      byte !== 0 && byte === parameters.number(name);
    const isCommand = this.#mode === "command";
    if (previous === "switch") {
      const stream = STREAMS.indexOf(String.fromCharCode(byte).toUpperCase());
      if (stream >= 0) return { type: "stream", stream };
      this.#add(parameters.number("STReamsw"));
    }
    if (previous === "pass") return this.#add(byte);
    if (is("COMmand") && !isCommand) return this.#escape();
    if (is("PASs")) return void (this.#previous = "pass");
    if (is("STReamsw")) return void (this.#previous = "switch");
    if (is("CANline") || is("COMmand")) return void (this.#line.length = 0);
    if (byte === BACKSPACE || byte === DEL) {
      if (this.#line.pop() !== undefined) this.#echo.push(BACKSPACE, SPACE, BACKSPACE);
      return undefined;
    }
    if (isCommand && (byte === CR || byte === LF)) {
      this.#echo.push(CR);
      if (byte === CR) this.#previous = "command";
      return { type: "command", line: toByteString(Uint8Array.from(this.#line.splice(0))) };
    }
    if (isCommand) return byte < SPACE ? undefined : this.#add(byte);
    // A terminal's line may end in LF or CRLF, where CR is meant.
    const sendpac = parameters.number("SEndpac");
    if (byte === LF && sendpac === CR && previous === "cr") return undefined;
    if (byte !== sendpac && !(byte === LF && sendpac === CR)) return this.#add(byte);
    if (byte === CR) this.#previous = "cr";
    this.#echo.push(sendpac);
    if (parameters.isOn("CR")) this.#line.push(sendpac);
    if (parameters.isOn("LFadd") && this.#line.at(-1) === CR) this.#line.push(LF);
    return this.#line.length > 0 ? this.#packet() : undefined;
  }

  #add(byte: number): Typed | undefined {
    const isCommand = this.#mode === "command";
    if (isCommand && this.#line.length >= MAX_COMMAND_LENGTH) return undefined;
    if (this.#mode !== "transparent") this.#echo.push(byte);
    const isFull = this.#line.push(byte) >= (this.#parameters.number("Paclen") || 256);
    return isFull && !isCommand ? this.#packet() : undefined;
  }

  #releaseEscapes(): void {
    for (; this.#escapes > 0; this.#escapes--) {
      this.#line.push(this.#parameters.number("COMmand"));
    }
  }

  #packet(): Typed {
    return { type: "packet", bytes: Uint8Array.from(this.#line.splice(0)) };
  }

  #escape(): Typed {
    this.enter("command");
    return { type: "escape" };
  }

  #takeEcho(): Typed[] {
    const echo = this.#echo.splice(0);
    const isShown = echo.length > 0 && this.#parameters.isOn("Echo");
    return isShown ? [{ type: "echo", bytes: Uint8Array.from(echo) }] : [];
  }

  get #guardTime(): number {
    return 1000 * this.#parameters.number("CMDtime");
  }

  get #sendAt(): number {
    const parameters = this.#parameters;
    const isTimed = this.#mode === "transparent" ||
      this.#mode === "converse" && parameters.isOn("CPactime");
    if (!isTimed || this.#line.length === 0) return Infinity;
    const since = parameters.text("PACTime").startsWith("EVERY") ? this.#firstAt : this.#lastAt;
    return since + 100 * parameters.number("PACTime");
  }
}
