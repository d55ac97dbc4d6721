import { insertAfterEach } from "../../base/line_ends.ts";

const [SE, ARE_YOU_THERE, ERASE, SB] = [240, 246, 247, 250];
const [WILL, WONT, DO, DONT, IAC] = [251, 252, 253, 254, 255];
const [BINARY, ECHO, SUPPRESS_GO_AHEAD] = [0, 1, 3];
const TIMING_MARK = 6;
const BACKSPACE = 0x08;

/** Data as it goes on the wire. */
export function escapeIac(bytes: Uint8Array): Uint8Array {
  return insertAfterEach(bytes, IAC, IAC);
}

/**
 * Takes telnet's commands out of a client's bytes, and answers them. It never starts a negotiation
 * but for a password, so a program that knows no telnet sees plain text.
 */
export class TelnetOptions {
  readonly #send: (bytes: Uint8Array) => void;
  /** The options that are on, at our end and at the client's. */
  readonly #ours = new Set<number>();
  readonly #theirs = new Set<number>();
  #state: "data" | "command" | "option" | "sub" | "sub-command" = "data";
  #verb = 0;
  /** How many of our requests about echo are unanswered. An answer must not be answered. */
  #asked = 0;

  constructor(send: (bytes: Uint8Array) => void) {
    this.#send = send;
  }

  /** Whether the client has asked for every byte. */
  get isBinary(): boolean {
    return this.#ours.has(BINARY);
  }

  /** A client leaves echo to a server that offers it, which hides a password. */
  hideTyping(hidden: boolean): void {
    if (hidden === this.#ours.has(ECHO)) return;
    this.#ours[hidden ? "add" : "delete"](ECHO);
    this.#asked++;
    this.#say(hidden ? WILL : WONT, ECHO);
  }

  /** Gives the data among the bytes. */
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
    if (isOurs && option === ECHO && this.#asked > 0) {
      if (--this.#asked === 0 && !isWanted) enabled.delete(ECHO);
    } else if (verb === DO && option === TIMING_MARK) {
      // After an interrupt, a client shows nothing until this is answered.
      this.#say(WILL, option);
    } else if (isWanted !== enabled.has(option)) {
      // Suppressing go-ahead too would put clients in character mode, without their line editing.
      const agrees = isWanted && (option === BINARY || option === SUPPRESS_GO_AHEAD && !isOurs);
      enabled[agrees ? "add" : "delete"](option);
      this.#say(agrees ? yes : no, option);
    }
  }

  #say(verb: number, option: number): void {
    this.#send(Uint8Array.of(IAC, verb, option));
  }
}
