import type { Clock } from "@ax25/ax";
import { Progress, type Protocol } from "./protocol.ts";
import type { Entry, Sender } from "./transcript.ts";

/** One side of a wire. */
export interface End {
  write(bytes: Uint8Array): void;
  onData(handler: (bytes: Uint8Array) => void): void;
}

export type ProtocolClass = new (wire: string, progress: Progress) => Protocol;

export function sleep(clock: Clock, time: number) {
  return new Promise<void>((resolve) => clock.after(time, resolve));
}

function onMessages(end: End, protocol: Protocol, from: Sender, take: (m: Uint8Array) => void) {
  let unread = new Uint8Array();
  end.onData((bytes) => {
    unread = Uint8Array.of(...unread, ...bytes);
    for (let length; unread.length > 0 && (length = protocol.messageLength(unread, from)) > 0;) {
      const message = unread.slice(0, length);
      unread = unread.slice(length);
      take(message);
    }
  });
}

/** Passes messages between ax and a real peer, and writes them down. */
export class Recorder {
  readonly #log: (Entry & { message: Uint8Array })[] = [];

  constructor(readonly clock: Clock) {}

  get entries(): Entry[] {
    return [...this.#log];
  }

  attach(wire: string, Kind: ProtocolClass, ax: End, peer: End) {
    const protocol = new Kind(wire, new Progress());
    const relay = (from: Sender, source: End, sink: End) =>
      onMessages(source, protocol, from, (message) => {
        if (from === "ax") protocol.fromAx(message);
        else protocol.fromPeer(message);
        const at = this.#log.findLastIndex((entry) => entry.wire === wire);
        const last = this.#log[at];
        if (last && last.from !== from && protocol.isIdle(last.message, message)) {
          this.#log.splice(at, 1);
        } else {
          const text = protocol.format(message);
          this.#log.push({ time: this.clock.now(), wire, from, text, message });
        }
        sink.write(message);
      });
    relay("ax", ax, peer);
    relay("peer", peer, ax);
  }
}

export interface Timing {
  /** How long the peer takes over what took it `recorded` milliseconds. */
  delay(recorded: number): number;
  /** How often acknowledgements and polls are sent while ax is awaited. */
  tick: number;
  /** How long ax may take over anything. */
  timeout: number;
}

/**
 * Plays the peer. It sends each recorded message once ax has made all the progress that came before
 * it in the recording, and fails if ax sends something else or does not get that far.
 */
export class Replayer {
  readonly #sent = new Progress();
  readonly #wires = new Map<string, { Kind: ProtocolClass; live: Protocol; ax: End }>();
  #stopped = false;

  constructor(readonly clock: Clock, readonly entries: Entry[], readonly timing: Timing) {}

  attach(wire: string, Kind: ProtocolClass, ax: End) {
    const live = new Kind(wire, this.#sent);
    this.#wires.set(wire, { Kind, live, ax });
    onMessages(ax, live, "ax", (message) => live.fromAx(message));
  }

  /** Plays the recording, and then listens for a while longer, for anything more from ax. */
  async play(silence: number) {
    const whole = this.#reading();
    this.entries.forEach(whole.read);
    const soFar = this.#reading();
    const check = (where: string) => {
      const departure = this.#sent.departure(whole.progress);
      if (departure) throw new Error(`${where}, ax departed from the recording in ${departure}`);
    };
    const catchUp = async (where: string) => {
      const deadline = this.clock.now() + this.timing.timeout;
      for (let missing; (missing = this.#sent.missing(soFar.progress));) {
        check(`${where}, awaiting ${missing}`);
        if (this.clock.now() > deadline) throw new Error(`${where}, ax did not send ${missing}`);
        await this.#idle(this.timing.tick);
      }
      check(where);
    };
    for (const [index, entry] of this.entries.entries()) {
      const { message, protocol } = soFar.read(entry);
      if (entry.from === "ax") continue;
      await catchUp(`before ${(entry.time / 1000).toFixed(3)} s`);
      await this.#idle(this.timing.delay(entry.time - (this.entries[index - 1]?.time ?? 0)));
      const adapted = this.#wires.get(entry.wire)!.live.adapt(message, protocol);
      if (adapted) this.#send(entry.wire, adapted);
    }
    await catchUp("at the end");
    await this.#idle(silence);
    check("after the end");
  }

  stop() {
    this.#stopped = true;
  }

  /** Follows the recorded messages of both sides, as `attach` follows the live ones. */
  #reading() {
    const progress = new Progress();
    const protocols = new Map(
      [...this.#wires].map(([wire, { Kind }]) => [wire, new Kind(wire, progress)]),
    );
    const read = ({ wire, from, text }: Entry) => {
      const protocol = protocols.get(wire)!;
      const message = protocol.parse(text);
      if (from === "ax") protocol.fromAx(message);
      else protocol.fromPeer(message);
      return { message, protocol };
    };
    return { progress, read };
  }

  async #idle(time: number) {
    for (let left = time; left > 0; left -= this.timing.tick) {
      await sleep(this.clock, Math.min(left, this.timing.tick));
      if (this.#stopped) throw new Error("the scenario has ended");
      for (const [wire, { live }] of this.#wires) {
        for (const message of live.housekeeping()) this.#send(wire, message);
      }
    }
  }

  #send(wire: string, message: Uint8Array) {
    const { live, ax } = this.#wires.get(wire)!;
    live.fromPeer(message);
    ax.write(message);
  }
}
