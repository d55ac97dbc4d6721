import type { Connection } from "../../ax25/connection/connection.ts";
import { Address } from "../../ax25/frame/address.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import { Condition } from "../../base/condition.ts";
import { messageOf } from "../../base/errors.ts";
import { fromByteString } from "../../base/text_encoding.ts";
import type { Client } from "../../net/listening/client.ts";
import { formatTarget, type Target } from "../../station/target.ts";
import type { EmulationSettings } from "../common/descriptor.ts";
import type { ServerContext } from "../common/server.ts";
import { isCongested } from "../common/transmit_rules.ts";
import { Answering } from "../hosting/answering.ts";
import { complainer } from "../hosting/complaints.ts";
import { dial, sendDatagram } from "../hosting/dial.ts";
import { HostedLink, type Open } from "../hosting/hosted_link.ts";
import { CODE, MAX_PAYLOAD, type Reply, RequestParser } from "./protocol.ts";

export const CHANNELS = 32;
/** The most undelivered bytes on one link. */
export const MAX_PENDING = 32 * 1024;
const ENDINGS = { closed: "DISCONNECTED fm", refused: "BUSY fm", failed: "LINK FAILURE with" };
const CQ: Target = { name: "CQ", via: [] };
/** With this many replies unpolled, the link is not read and the monitor skips frames. */
const MAX_WAITING = 64;

/** What the `M` command chose. */
interface Monitoring {
  readonly letters: string;
  /** With `+` only frames from or to `calls` are shown, and with `-` only the others. */
  readonly sign?: string;
  readonly calls: readonly Address[];
}

/** The TNC that one host sees, with its links. */
export class Tnc {
  readonly parser: RequestParser = new RequestParser();
  /** Created on first use. Channel 0 is the monitor, and holds the default call. */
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
      take: (caller): Promise<void> => this.#answer(caller),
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

  /** Returns false if there is no room, in which case the host must send it again. */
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

  /** Called when the host has gone. */
  close(): void {
    this.#answering.set([]);
    for (const channel of this.channels.values()) {
      channel.call = undefined;
      channel.close();
    }
  }

  /** A channel is free only once the host has polled its last link's disconnect. */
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

  async #answer(caller: Connection): Promise<void> {
    const number = this.#freeChannel(caller.local);
    if (!number) return;
    const target = { name: `${caller.remote}`, via: [] };
    const done = this.#run(number, target, () => Promise.resolve(caller));
    const [, greeting] = /^[12]\s*(.+)/s.exec(this.parameters.get("U") ?? "") ?? [];
    if (greeting) this.channel(number).link?.queue(fromByteString(`${greeting}\r`));
    await done;
  }

  #run(number: number, target: Target, open: Open): Promise<void> {
    const channel = this.channel(number);
    const link = new HostedLink(this.#context.station.clock, this.#client.signal);
    const peer = formatTarget(target, "via", " ");
    const report = (phrase: string): void =>
      channel.add({ code: CODE.status, body: `(${number}) ${phrase} ${peer}` });
    Object.assign(channel, { link, target });
    return link.run(open, {
      size: MAX_PAYLOAD,
      connected: (): void => report("CONNECTED to"),
      received: (bytes): Promise<void> => {
        channel.add({ code: CODE.data, body: bytes });
        return channel.room();
      },
      ended: (ending): void => {
        report(ENDINGS[ending]);
        channel.link = channel.target = undefined;
        // As in the firmware, a channel's own call lasts for one link.
        if (channel.call) this.setCall(number, undefined);
      },
    }).catch((error) => this.#complain(`cannot call ${target.name}: ${messageOf(error)}`));
  }
}

/** One channel of the TNC, with the replies that wait for the host's poll. */
class Channel {
  /** The source call, where it is not the default. */
  call: Address | undefined;
  target: Target | undefined;
  link: HostedLink | undefined;

  readonly #waiting: Reply[] = [];
  readonly #polled = new Condition();
  #closed = false;

  get isFull(): boolean {
    return this.#waiting.length >= MAX_WAITING;
  }

  /** How many status messages wait, and how many frames. */
  get counts(): [number, number] {
    const count = (wanted: (code: number) => boolean): number =>
      this.#waiting.filter(({ code }) => wanted(code)).length;
    const isFrame = (code: number): boolean => code !== CODE.status && code !== CODE.headerWithData;
    return [count((code) => code === CODE.status), count(isFrame)];
  }

  get isEmpty(): boolean {
    return this.#waiting.length === 0;
  }

  add(...replies: Reply[]): void {
    if (!this.#closed) this.#waiting.push(...replies);
  }

  /** The oldest reply, or the oldest of one kind. */
  take(only?: "status" | "data"): Reply | undefined {
    const at = this.#waiting.findIndex(({ code }) =>
      only === undefined || (code === CODE.status) === (only === "status")
    );
    this.#polled.changed();
    return at < 0 ? undefined : this.#waiting.splice(at, 1)[0];
  }

  room(): Promise<void> {
    return this.#polled.until(() => !this.isFull);
  }

  /** Called when the host has gone. */
  close(): void {
    this.#closed = true;
    this.#waiting.length = 0;
    this.#polled.changed();
    this.link?.abandon();
  }
}
