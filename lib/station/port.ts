import type { Packet } from "../capture/packet.ts";
import type { Clock } from "../core/clock.ts";
import { UsageError } from "../core/errors.ts";
import { validate } from "../core/schema.ts";
import { Address } from "../frame/address.ts";
import { callMatcher } from "../frame/call_pattern.ts";
import { ChannelDecoder } from "../frame/channel_decoder.ts";
import { encodedLength, encodeFrame } from "../frame/encode.ts";
import { Frame } from "../frame/frame.ts";
import type { PortInfo } from "../frame/matchers.ts";
import type { Reception } from "../interfaces/interface.ts";
import { firstDifference } from "../interfaces/interface_settings.ts";
import type { LinkEngine } from "../interfaces/link_engine.ts";
import {
  type PortSettings,
  type PortSettingsOptions,
  portSettingsSchema,
} from "../interfaces/settings.ts";
import { AirQueue, type Radio } from "../link/air_queue.ts";
import type { Attachment } from "./attachment.ts";

/** One channel of an interface, with a name and settings. */
export interface Port extends PortInfo {
  readonly sysop: boolean;
  readonly settings: PortSettings;
  /** A port that is `down` is being opened again. */
  readonly state: "up" | "down" | "closed";
  /** The address that the station sends from here: the port's own, or else the station's. */
  readonly call: Address | undefined;
  /** More addresses that the station answers to here. */
  readonly aliases: readonly Address[];
  /** Whether the port's rules say to ignore a station. */
  excludes(address: Address): boolean;
  /** Queues a frame, and resolves when the interface has taken it. */
  send(frame: Frame): Promise<void>;
  /** Changes settings while the port runs; `undefined` brings a default back. */
  configure(changes: PortSettingsOptions): Promise<void>;
}

/** What a port needs from its station. */
export interface PortOwner {
  readonly clock: Clock;
  readonly call: Address | undefined;
  port(name: string): StationPort | undefined;
  route(packet: Packet, port: Port): void;
}

/** What {@link StationPort} is made from. */
export interface PortPlan {
  readonly name: string;
  /** The settings as they were written, and as they were understood. */
  readonly written: object;
  readonly settings: PortSettings;
  readonly isSerial: boolean;
}

/** A port's rules on addresses, ready for use. */
interface Addressing {
  readonly call: Address | undefined;
  readonly aliases: readonly Address[];
  readonly excludes: (address: Address) => boolean;
  readonly permits: (address: Address) => boolean;
}

function addressing({ call, aliases, exclude, permit }: PortSettings): Addressing {
  return {
    call: call === undefined ? undefined : Address.parse(call),
    aliases: aliases.map((alias) => Address.parse(alias)),
    excludes: callMatcher(exclude),
    permits: callMatcher(permit ?? ["*"]),
  };
}

/** The choices of `outgoing` that let each kind of caller out. */
const MAY_CALL = { user: ["users"], app: ["users", "apps"], sysop: ["users", "apps", "sysop"] };
/** A serial line spends ten bits on each byte. */
const SERIAL_EFFICIENCY = 0.8;

/** A port, with the side that only the station uses. */
export class StationPort implements Port {
  readonly name: string;
  readonly attachment: Attachment;
  /** Each is called when the settings have changed. */
  readonly onSettings: Set<() => void> = new Set();
  /** Set once its links are being ended, and once it has gone. */
  closing = false;
  removed = false;

  readonly #owner: PortOwner;
  readonly #decoders: ChannelDecoder[] = [];
  readonly #air: AirQueue;
  #plan: PortPlan;
  #addressing: Addressing;

  constructor(plan: PortPlan, attachment: Attachment, owner: PortOwner) {
    this.name = plan.name;
    this.#plan = plan;
    this.attachment = attachment;
    this.#owner = owner;
    this.#air = new AirQueue(this.#radio);
    this.#addressing = addressing(plan.settings);
  }

  get settings(): PortSettings {
    return this.#plan.settings;
  }

  get gateway(): boolean {
    return this.settings.gateway;
  }

  get sysop(): boolean {
    return this.settings.sysop;
  }

  get state(): Port["state"] {
    return this.removed ? "closed" : this.attachment.state;
  }

  get call(): Address | undefined {
    return this.#addressing.call ?? this.#owner.call;
  }

  get aliases(): readonly Address[] {
    return this.#addressing.aliases;
  }

  /** The port's own call and aliases. */
  get names(): readonly Address[] {
    const { call, aliases } = this.#addressing;
    return call ? [call, ...aliases] : aliases;
  }

  /** What waits for the transmitter that this port uses. */
  get air(): AirQueue {
    return (this.#sender ?? this).#air;
  }

  get engine(): LinkEngine | undefined {
    return this.attachment.iface.links;
  }

  isNamed(address: Address): boolean {
    return this.names.some((name) => name.equals(address));
  }

  excludes(address: Address): boolean {
    return this.#addressing.excludes(address);
  }

  /** Whether a station may connect. */
  permits(address: Address): boolean {
    return this.#addressing.permits(address) && !this.excludes(address);
  }

  shows(app: string): boolean {
    return this.settings.apps?.includes(app) ?? true;
  }

  /** Why the port may not send, if it may not. */
  get muteReason(): string | undefined {
    const { transmit, txport } = this.settings;
    if (!this.#owner.call) return "the station has no callsign";
    if (this.removed) return "it has been removed";
    if (!transmit) return "its transmit setting is off";
    if (txport !== undefined) {
      const sender = this.#sender;
      if (!sender) return `its txport ${txport} is not open`;
      const reason = sender.settings.txport === undefined
        ? sender.muteReason
        : "it has a txport too";
      return reason && `its txport ${txport} cannot send: ${reason}`;
    }
    return this.attachment.iface.send && this.settings.channel !== "all"
      ? undefined
      : "it only receives";
  }

  checkMaySend(): void {
    if (this.muteReason) throw new UsageError(`cannot send on ${this.name}: ${this.muteReason}`);
  }

  checkMayCall(by: keyof typeof MAY_CALL): void {
    const { gateway, outgoing } = this.settings;
    if (gateway && MAY_CALL[by].includes(outgoing)) return;
    const why = gateway ? `its outgoing setting is ${outgoing}` : "it is not a gateway";
    throw new UsageError(`cannot call out on ${this.name}: ${why}`);
  }

  async send(frame: Frame): Promise<void> {
    this.checkMaySend();
    const sent = this.sendBooked(frame);
    this.air.add(encodedLength(frame), this.#owner.clock.now());
    await sent;
  }

  /** Sends a frame whose airtime a link has booked already. */
  sendBooked(frame: Frame): Promise<void> {
    const { channel } = this.settings;
    if (this.muteReason) return Promise.resolve();
    if (this.#sender) return this.#sender.sendBooked(frame);
    if (channel === "all") return Promise.resolve();
    const bytes = encodeFrame(frame);
    return this.attachment.enqueue(async (iface) => {
      await iface.send?.(bytes, channel);
      this.#decoder(channel).follow(frame);
      const time = this.#owner.clock.wallTime();
      this.#owner.route({ frame, port: this.name, channel, time, dir: "tx" }, this);
    });
  }

  async configure(changes: PortSettingsOptions): Promise<void> {
    const written = { ...this.#plan.written, ...changes };
    const settings = validate(portSettingsSchema, written);
    const fixed = settings.channel === this.settings.channel
      ? firstDifference(settings, this.settings)
      : "channel";
    if (fixed) throw new UsageError(`to change ${fixed}, remove the port and add it again`);
    const before = this.#plan;
    this.#adopt({ ...before, written, settings });
    try {
      // A port that is down gets its settings when it comes back.
      if (this.state === "up") await this.applySettings();
    } catch (error) {
      // Settings that the interface rejects would take it down again at every reopening.
      this.#adopt(before);
      throw error;
    }
  }

  applySettings(): Promise<void> {
    return this.attachment.enqueue((iface) => iface.configure?.(this.settings));
  }

  heard({ frame: heard, channel = 0, time, dir = "rx" }: Reception): void {
    if (this.settings.channel !== channel && this.settings.channel !== "all") return;
    const { clock } = this.#owner;
    const frame = heard instanceof Uint8Array ? this.#decoder(channel).decode(heard) : heard;
    if (frame instanceof Frame) {
      this.#air[dir === "tx" ? "add" : "heard"](encodedLength(frame), clock.now());
    }
    time ??= clock.wallTime();
    this.#owner.route({ frame, port: this.name, channel, time, dir }, this);
  }

  #adopt(plan: PortPlan): void {
    this.#plan = plan;
    this.#air.radio = this.#radio;
    this.#addressing = addressing(plan.settings);
    for (const notify of this.onSettings) notify();
  }

  #decoder(channel: number): ChannelDecoder {
    return this.#decoders[channel] ??= new ChannelDecoder();
  }

  get #sender(): StationPort | undefined {
    const { txport } = this.settings;
    return txport === undefined ? undefined : this.#owner.port(txport);
  }

  get #radio(): Radio {
    const { settings, isSerial } = this.#plan;
    const lineRate = isSerial ? settings.baud * SERIAL_EFFICIENCY : Infinity;
    return { ...settings, bitrate: Math.min(settings.bitrate, lineRate) };
  }
}
