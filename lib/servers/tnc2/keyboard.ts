import { toByteString } from "../../base/text_encoding.ts";
import type { Parameters } from "./parameters.ts";

const [BACKSPACE, LF, CR, SPACE, DEL] = [0x08, 0x0a, 0x0d, 0x20, 0x7f];
const MAX_COMMAND = 256;
/** How many command characters, with a pause on both sides, leave transparent mode. */
const ESCAPE_LENGTH = 3;
const BACKLOG_PAUSE = 1000;
export const STREAMS = "ABCDEFGHIJ";

export type Mode = "command" | "converse" | "transparent";

export type Typed =
  | { readonly type: "echo" | "packet"; readonly bytes: Uint8Array }
  | { readonly type: "command"; readonly line: string }
  | { readonly type: "stream"; readonly stream: number }
  /** It has gone back to command mode. */
  | { readonly type: "escape" };

/** Turns what is typed at a TNC into commands and packets. A change of mode holds from the next byte. */
export class Keyboard {
  readonly #parameters: Parameters;
  readonly #line: number[] = [];
  readonly #echo: number[] = [];
  #mode: Mode = "command";
  /** What the last byte makes of the next. */
  #after: "pass" | "switch" | "cr" | "command" | undefined;
  /** Command characters that may yet turn out to be data. */
  #held = 0;
  #firstAt = 0;
  #lastAt = -Infinity;
  #deafUntil = -Infinity;

  constructor(parameters: Parameters) {
    this.#parameters = parameters;
  }

  get mode(): Mode {
    return this.#mode;
  }

  /** What was half typed is dropped. */
  enter(mode: Mode): void {
    this.#mode = mode;
    this.#line.length = this.#held = 0;
    if (this.#after !== "command") this.#after = undefined;
  }

  /** Ignores all input until it pauses. */
  skipBacklog(now: number): void {
    this.#deafUntil = now + BACKLOG_PAUSE;
  }

  /** When {@link expire} next has something to do. */
  get deadline(): number {
    return Math.min(this.#sendAt, this.#held > 0 ? this.#lastAt + this.#guardTime : Infinity);
  }

  *push(bytes: Uint8Array, now: number): Generator<Typed> {
    for (const byte of bytes) {
      if (now < this.#deafUntil) {
        this.#deafUntil = Math.max(this.#deafUntil, now + BACKLOG_PAUSE);
        break;
      }
      const after = this.#after;
      this.#after = undefined;
      if (this.#line.length === 0) this.#firstAt = now;
      // The LF of a CRLF that ended a command is not the first byte of the data.
      if (byte === LF && after === "command") continue;
      const typed = this.#mode === "transparent" ? this.#pass(byte, now) : this.#edit(byte, after);
      this.#lastAt = now;
      if (typed) yield* [...this.#takeEcho(), typed];
    }
    yield* this.#takeEcho();
  }

  *expire(now: number): Generator<Typed> {
    if (this.#held > 0 && now >= this.#lastAt + this.#guardTime) {
      if (this.#held === ESCAPE_LENGTH) return yield* this.finish();
      this.#release();
    }
    if (now >= this.#sendAt) yield this.#packet();
  }

  /** Sends what transparent mode still holds, and leaves it. */
  *finish(): Generator<Typed> {
    if (this.#mode !== "transparent") return;
    if (this.#held < ESCAPE_LENGTH) this.#release();
    if (this.#line.length > 0) yield this.#packet();
    yield this.#escape();
  }

  #pass(byte: number, now: number): Typed | undefined {
    const guard = this.#guardTime;
    const mayEscape = this.#held > 0 ? this.#held < ESCAPE_LENGTH : now - this.#lastAt >= guard;
    if (guard > 0 && mayEscape && byte === this.#parameters.number("COMmand")) {
      return void this.#held++;
    }
    this.#release();
    return this.#add(byte);
  }

  #edit(byte: number, after: string | undefined): Typed | undefined {
    const parameters = this.#parameters;
    const is = (name: "COMmand" | "PASs" | "CANline" | "STReamsw"): boolean =>
      byte !== 0 && byte === parameters.number(name);
    const isCommand = this.#mode === "command";
    if (after === "switch") {
      const stream = STREAMS.indexOf(String.fromCharCode(byte).toUpperCase());
      if (stream >= 0) return { type: "stream", stream };
      this.#add(parameters.number("STReamsw"));
    }
    if (after === "pass") return this.#add(byte);
    if (is("COMmand") && !isCommand) return this.#escape();
    if (is("PASs")) return void (this.#after = "pass");
    if (is("STReamsw")) return void (this.#after = "switch");
    if (is("CANline") || is("COMmand")) return void (this.#line.length = 0);
    if (byte === BACKSPACE || byte === DEL) {
      if (this.#line.pop() !== undefined) this.#echo.push(BACKSPACE, SPACE, BACKSPACE);
      return undefined;
    }
    if (isCommand && (byte === CR || byte === LF)) {
      this.#echo.push(CR);
      if (byte === CR) this.#after = "command";
      return { type: "command", line: toByteString(Uint8Array.from(this.#line.splice(0))) };
    }
    if (isCommand) return byte < SPACE ? undefined : this.#add(byte);
    // A terminal's line may end in LF or CRLF, where CR is meant.
    const sendpac = parameters.number("SEndpac");
    if (byte === LF && sendpac === CR && after === "cr") return undefined;
    if (byte !== sendpac && !(byte === LF && sendpac === CR)) return this.#add(byte);
    if (byte === CR) this.#after = "cr";
    this.#echo.push(sendpac);
    if (parameters.isOn("CR")) this.#line.push(sendpac);
    if (parameters.isOn("LFadd") && this.#line.at(-1) === CR) this.#line.push(LF);
    return this.#line.length > 0 ? this.#packet() : undefined;
  }

  #add(byte: number): Typed | undefined {
    const isCommand = this.#mode === "command";
    if (isCommand && this.#line.length >= MAX_COMMAND) return undefined;
    if (this.#mode !== "transparent") this.#echo.push(byte);
    const isFull = this.#line.push(byte) >= (this.#parameters.number("Paclen") || 256);
    return isFull && !isCommand ? this.#packet() : undefined;
  }

  #release(): void {
    for (; this.#held > 0; this.#held--) this.#line.push(this.#parameters.number("COMmand"));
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
