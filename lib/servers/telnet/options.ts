import { insertAfterEach } from "../../base/line_ends.ts";
import { BACKSPACE } from "../../base/ascii.ts";

// Commands (RFC 854)
const SE = 240;
const ARE_YOU_THERE = 246;
const ERASE = 247;
const SB = 250;
const WILL = 251;
const WONT = 252;
const DO = 253;
const DONT = 254;
const IAC = 255;
// Options (RFCs 856, 857, 858 and 860)
const BINARY = 0;
const ECHO = 1;
const SUPPRESS_GO_AHEAD = 3;
const TIMING_MARK = 6;

/** Doubles each IAC, so that data is not read as a command. */
export function escapeIac(bytes: Uint8Array): Uint8Array {
  return insertAfterEach(bytes, IAC, IAC);
}

/**
 * Strips telnet's commands from a client's bytes, and answers them. It negotiates on its own only
 * to hide a password, so a program that does not speak telnet sees plain text.
 */
export class TelnetOptions {
  readonly #send: (bytes: Uint8Array) => void;
  /** The options that are on, at our end and at the client's. */
  readonly #ours = new Set<number>();
  readonly #theirs = new Set<number>();
  #state: "data" | "command" | "option" | "sub" | "sub-command" = "data";
  #verb = 0;
  /** How many of our requests about echo are unanswered. An answer must not be answered. */
  #echoRequests = 0;

  constructor(send: (bytes: Uint8Array) => void) {
    this.#send = send;
  }

  /** Whether the client has asked for binary transmission. */
  get isBinary(): boolean {
    return this.#ours.has(BINARY);
  }

  /** Offers to echo, and then does not: the client stops its local echo, which hides a password. */
  hideTyping(hidden: boolean): void {
    if (hidden === this.#ours.has(ECHO)) return;
    this.#ours[hidden ? "add" : "delete"](ECHO);
    this.#echoRequests++;
    this.#sendCommand(hidden ? WILL : WONT, ECHO);
  }

  /** Returns the bytes without the commands. */
  push(bytes: Uint8Array): Uint8Array {
    if (this.#state === "data" && !bytes.includes(IAC)) return bytes;
    return Uint8Array.from([...bytes].flatMap((byte) => this.#take(byte) ?? []));
  }

  #take(byte: number): number | void {
    switch (this.#state) {
      case "data":
        if (byte !== IAC) return byte;
        return void (this.#state = "command");
      case "command":
        this.#verb = byte;
        this.#state = byte === SB ? "sub" : byte >= WILL && byte <= DONT ? "option" : "data";
        if (byte === ARE_YOU_THERE) this.#send(new TextEncoder().encode("[yes]\r\n"));
        return { [IAC]: IAC, [ERASE]: BACKSPACE }[byte];
      case "option":
        this.#state = "data";
        return this.#negotiate(this.#verb, byte);
      case "sub":
        return void (this.#state = byte === IAC ? "sub-command" : "sub");
      case "sub-command":
        return void (this.#state = byte === SE ? "data" : "sub");
    }
  }

  /** Only a change is answered, which is what keeps two ends from looping (RFC 854). */
  #negotiate(verb: number, option: number): void {
    const isOurs = verb === DO || verb === DONT;
    const [enabled, yes, no] = isOurs ? [this.#ours, WILL, WONT] : [this.#theirs, DO, DONT];
    const isWanted = verb === DO || verb === WILL;
    if (isOurs && option === ECHO && this.#echoRequests > 0) {
      if (--this.#echoRequests === 0 && !isWanted) enabled.delete(ECHO);
    } else if (verb === DO && option === TIMING_MARK) {
      // After an interrupt, a client shows nothing until this is answered.
      this.#sendCommand(WILL, option);
    } else if (isWanted !== enabled.has(option)) {
      // Suppressing go-ahead too would put clients in character mode, without their line editing.
      const agrees = isWanted && (option === BINARY || option === SUPPRESS_GO_AHEAD && !isOurs);
      enabled[agrees ? "add" : "delete"](option);
      this.#sendCommand(agrees ? yes : no, option);
    }
  }

  #sendCommand(verb: number, option: number): void {
    this.#send(Uint8Array.of(IAC, verb, option));
  }
}
