import { NO_BYTES } from "../../base/bytes.ts";
import { Condition } from "../../base/condition.ts";
import { AxError } from "../../base/errors.ts";
import { within } from "../../base/wait.ts";
import { encodeKiss, KISS } from "../../ax25/framing/kiss.ts";
import type { InterfaceContext } from "../common/interface.ts";
import { TRANSPORT_TIMEOUT_MS } from "../../base/streams.ts";
import type { WireWriter } from "./wire_writer.ts";

/** How many frames may wait for a poll, on each channel. */
const MAX_HELD = 256;

interface Held {
  readonly bytes: Uint8Array;
  readonly left?: () => void;
}

/** Acts as a polled TNC on each channel, which sends only in answer to a poll. */
export class PollSlave {
  readonly #writer: WireWriter;
  readonly #context: InterfaceContext;
  readonly #held = new Map<number, Held[]>();
  readonly #progress = new Condition();

  constructor(writer: WireWriter, context: InterfaceContext) {
    this.#writer = writer;
    this.#context = context;
  }

  /** A port on all channels only listens: other TNCs on the line may have those addresses. */
  add(channel: number | "all"): void {
    if (channel !== "all" && !this.#held.has(channel)) this.#held.set(channel, []);
  }

  hold(channel: number, bytes: Uint8Array, left?: () => void): void {
    const held = this.#held.get(channel);
    if (!held || held.length < MAX_HELD) return void held?.push({ bytes, left });
    const message =
      `${MAX_HELD} frames wait for a poll; does the other end poll channel ${channel}?`;
    this.#context.dropped("overflow", { channel, message });
  }

  polled(channel: number): void {
    const held = this.#held.get(channel);
    if (!held) return;
    const { bytes, left } = held.shift() ??
      { bytes: encodeKiss(channel << 4 | KISS.poll, NO_BYTES) };
    this.#writer.tryWrite(bytes);
    left?.();
    this.#progress.changed();
  }

  async flush(): Promise<void> {
    // An echo that is left over has nobody waiting for it.
    const isAwaited = (held: Held[]): boolean => held.some(({ left }) => left);
    const sent = this.#progress.until(() => !this.#held.values().some(isAwaited));
    await within(this.#context.clock, TRANSPORT_TIMEOUT_MS, sent, () => {
      throw new AxError("the other end does not poll; is it set up as the master?");
    });
    await this.#writer.write(NO_BYTES);
  }
}
