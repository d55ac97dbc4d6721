import type { Connection } from "../../ax25/connection/connection.ts";
import { messageOf } from "../../base/errors.ts";
import { fromByteString } from "../../base/text_encoding.ts";
import { Address } from "../../ax25/frame/address.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import type { Client } from "../../net/listening/client.ts";
import { isCongested } from "../common/transmit_rules.ts";
import { Answering } from "../hosting/answering.ts";
import { complainer } from "../hosting/complaints.ts";
import { dial, sendDatagram } from "../hosting/dial.ts";
import { HostedLink, type Open } from "../hosting/hosted_link.ts";
import { formatTarget, type Target } from "../../station/target.ts";
import type { ServerContext } from "../common/server.ts";
import type { EmulationSettings } from "../common/descriptor.ts";
import { Channel } from "./channel.ts";
import { CODE, MAX_PAYLOAD, RequestParser } from "./protocol.ts";

export const CHANNELS = 32;
/** The most bytes that one link holds for the air. */
export const MAX_PENDING = 32 * 1024;
const ENDINGS = { closed: "DISCONNECTED fm", refused: "BUSY fm", failed: "LINK FAILURE with" };
const CQ: Target = { name: "CQ", via: [] };

/** What the `M` command chose. */
export interface Monitoring {
  readonly letters: string;
  /** With `+` only frames from or to `calls` are shown, and with `-` only the others. */
  readonly sign?: string;
  readonly calls: readonly Address[];
}

/** The TNC that one host sees, with its links. */
export class Tnc {
  readonly parser: RequestParser = new RequestParser();
  /** Those that have been used, by number. Channel 0 is the monitor, and holds the default call. */
  readonly channels: Map<number, Channel> = new Map();
  /** What the host has set, by command. */
  readonly parameters: Map<string, string> = new Map();
  monitoring: Monitoring = { letters: "IU", calls: [] };
  /** Calls are taken on the channels up to this one. */
  limit: number = CHANNELS;

  readonly #client: Client;
  readonly #context: ServerContext;
  readonly #answering: Answering;
  readonly #complain: (problem: string) => void;

  constructor(client: Client, context: ServerContext<EmulationSettings>) {
    this.#client = client;
    this.#context = context;
    this.#complain = complainer(client, context.log);
    this.#answering = new Answering(context, {
      accept: ({ local, remote }): boolean => this.#accepts(local, remote),
      take: (caller): Promise<void> => this.#take(caller),
    });
    if (context.settings.call) this.setCall(0, Address.parse(context.settings.call));
  }

  get links(): HostedLink[] {
    return [...this.channels.values()].flatMap(({ link }) => link ?? []);
  }

  channel(number: number): Channel {
    const channel = this.channels.get(number) ?? new Channel();
    this.channels.set(number, channel);
    return channel;
  }

  callOf(number: number): Address | undefined {
    return this.channels.get(number)?.call ?? this.channel(0).call ?? this.#context.station.call;
  }

  setCall(number: number, call: Address | undefined): void {
    this.channel(number).call = call;
    if (this.#client.signal.aborted) return;
    const calls = [...this.channels.values()].flatMap(({ call }) => call ?? []);
    for (const error of this.#answering.set(calls)) {
      this.#complain(`it will get no calls: ${messageOf(error)}`);
    }
  }

  call(number: number, from: Address, target: Target): void {
    this.#run(number, target, dial(this.#context, from, target));
  }

  /** False means that there is no room, and the host must send it again. */
  async send(number: number, bytes: Uint8Array): Promise<boolean> {
    const [{ link, target = CQ }, context] = [this.channel(number), this.#context];
    if (number > 0) {
      if (link && link.pending + bytes.length > MAX_PENDING) return false;
      link?.queue(bytes);
      return true;
    }
    const [port, call] = [context.channels.find(target.port), this.callOf(0)];
    if (port && isCongested(port)) return false;
    if (!call) this.#complain("nothing is sent without a callsign");
    else {
      await sendDatagram(context, call, target, bytes, this.#client.signal)
        .catch((error) => this.#complain(messageOf(error)));
    }
    return true;
  }

  monitors({ type, src, dest }: Frame): boolean {
    const { letters, sign, calls } = this.monitoring;
    if (!this.parser.isHostMode || this.channel(0).isFull) return false;
    if (!letters.includes(type === "UI" ? "U" : type === "I" ? "I" : "S")) return false;
    if (!letters.includes("C") && this.links.length > 0) return false;
    const isListed = calls.some(({ call }) => call === src.call || call === dest.call);
    return calls.length === 0 || isListed === (sign === "+");
  }

  /** The host has gone. */
  close(): void {
    this.#answering.set([]);
    for (const channel of this.channels.values()) {
      channel.call = undefined;
      channel.close();
    }
  }

  /** One whose last link the host has not yet heard the end of is not free. */
  #freeChannel(local: Address): number | undefined {
    for (let number = 1; number <= this.limit; number++) {
      const { link, isEmpty = true } = this.channels.get(number) ?? {};
      if (!link && isEmpty && this.callOf(number)?.equals(local)) return number;
    }
    return undefined;
  }

  #accepts(local: Address, remote: Address): boolean {
    if (this.parser.isHostMode && this.#freeChannel(local)) return true;
    const monitor = this.channel(0);
    if (!monitor.isFull) monitor.add({ code: CODE.status, body: `CONNECT REQUEST fm ${remote}` });
    return false;
  }

  async #take(caller: Connection): Promise<void> {
    const number = this.#freeChannel(caller.local);
    if (!number) return;
    const done = this.#run(
      number,
      { name: `${caller.remote}`, via: [] },
      () => Promise.resolve(caller),
    );
    const [, greeting] = /^[12]\s*(.+)/s.exec(this.parameters.get("U") ?? "") ?? [];
    if (greeting) this.channel(number).link?.queue(fromByteString(`${greeting}\r`));
    await done;
  }

  #run(number: number, target: Target, open: Open): Promise<void> {
    const channel = this.channel(number);
    const link = new HostedLink(this.#context.station.clock, this.#client.signal);
    const peer = formatTarget(target, "via", " ");
    const tell = (phrase: string): void =>
      channel.add({ code: CODE.status, body: `(${number}) ${phrase} ${peer}` });
    Object.assign(channel, { link, target });
    return link.run(open, {
      size: MAX_PAYLOAD,
      connected: (): void => tell("CONNECTED to"),
      received: (bytes): Promise<void> => {
        channel.add({ code: CODE.data, body: bytes });
        return channel.room();
      },
      ended: (ending): void => {
        tell(ENDINGS[ending]);
        channel.link = channel.target = undefined;
        // As in the firmware, a channel's own call lasts for one link.
        if (channel.call) this.setCall(number, undefined);
      },
    }).catch((error) => this.#complain(`cannot call ${target.name}: ${messageOf(error)}`));
  }
}
