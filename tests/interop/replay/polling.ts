import { Protocol } from "./protocol.ts";
import { formatBytes, latin1, type Sender } from "./transcript.ts";

const FEND = 0xc0;
const KISS_POLL = 0x0e;

const isKissPoll = (message: Uint8Array) => (message[1] & 15) === KISS_POLL;

/** Polled KISS, in which a poll that finds nothing is echoed. Only the frames are exact. */
export class PolledKiss extends Protocol {
  /** The peer's latest poll, or ax's latest. Either way the peer is to send the same. */
  #poll: Uint8Array | undefined;

  override messageLength(bytes: Uint8Array) {
    return bytes.indexOf(FEND, 1) + 1;
  }

  override fromAx(message: Uint8Array) {
    if (!isKissPoll(message)) return super.fromAx(message);
    this.progress.note(`${this.wire} ${formatBytes(message)}`);
    this.#poll = message;
  }

  override fromPeer(message: Uint8Array) {
    if (isKissPoll(message)) this.#poll = message;
  }

  override housekeeping() {
    return this.#poll ? [this.#poll] : [];
  }

  override isIdle(first: Uint8Array, second: Uint8Array) {
    return isKissPoll(first) && isKissPoll(second);
  }
}

/** The second byte of a reply in host mode. Codes between OK and MONITORED carry a C string. */
const OK = 0;
const MONITORED = 6;
const DATA = 7;

/** WA8DED host mode. A poll is repeated until it has brought what it did in the recording. */
export class HostMode extends Protocol {
  #isHostMode = false;
  readonly #unanswered: Uint8Array[] = [];
  #poll: Uint8Array | undefined;

  override messageLength(bytes: Uint8Array, from: Sender) {
    const counted = bytes.length >= 4 + bytes[2] ? 4 + bytes[2] : 0;
    if (from === "peer") return this.#isHostMode ? counted : bytes.length;
    if (this.#unanswered.length === 0) return bytes.length;
    if (bytes[1] === OK) return 2;
    return bytes[1] >= MONITORED ? counted : bytes.indexOf(0, 2) + 1;
  }

  override fromPeer(message: Uint8Array) {
    if (this.#isHostMode) {
      this.#unanswered.push(message);
      this.#poll = /^G/.test(commandOf(message)) ? message : undefined;
    }
    const [, mode] = /JHOST ?([01])/.exec(latin1(message)) ?? [];
    if (mode) this.#isHostMode = mode === "1";
  }

  override fromAx(reply: Uint8Array) {
    const request = this.#unanswered.shift();
    if (!request) return super.fromAx(reply);
    const [channel, code] = reply;
    const key = `${this.wire} channel ${channel}`;
    const command = commandOf(request);
    if (/^(L|@B)/.test(command)) {
      // These give the lengths of queues.
      this.progress.note(`${key} ${command} ${latin1(reply).replace(/\d+/g, "N")}`);
    } else if (!/^G/.test(command)) this.progress.append(`${key} replies`, reply);
    else if (isEmpty(reply)) return;
    else if (channel === 0) this.progress.note(`${key} ${formatBytes(reply)}`);
    else this.progress.append(`${key} polls`, code === DATA ? reply.subarray(3) : reply);
  }

  override housekeeping() {
    return this.#poll && this.#unanswered.length === 0 ? [this.#poll] : [];
  }

  override isIdle(request: Uint8Array, reply: Uint8Array) {
    return request[1] === 1 && /^G/.test(commandOf(request)) && isEmpty(reply);
  }
}

/** What the monitor shows depends on the timing of links, so only its UA frames count. */
function isEmpty(reply: Uint8Array) {
  const [channel, code] = reply;
  return code === OK || (channel === 0 && !latin1(reply).includes("ctl UA"));
}

function commandOf(request: Uint8Array) {
  return request[1] === 0 ? "" : latin1(request.subarray(3));
}
