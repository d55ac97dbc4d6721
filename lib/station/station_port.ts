import { Address } from "../ax25/frame/address.ts";
import { callMatcher } from "../ax25/frame/call_pattern.ts";
import { ChannelDecoder } from "../ax25/frame/channel_decoder.ts";
import { encodedLength, encodeFrame } from "../ax25/frame/encode.ts";
import { BadFrame, Frame } from "../ax25/frame/frame.ts";
import { AirQueue, type Radio } from "../ax25/link/air_queue.ts";
import { ChannelAccess } from "../ax25/link/channel_access.ts";
import type { Packet } from "../ax25/packet.ts";
import type { Clock } from "../base/clock.ts";
import { AxError, UsageError } from "../base/errors.ts";
import { portLabel, type PortUrl } from "../net/port_url.ts";
import type { DropCause, StationReception } from "../ports/common/interface.ts";
import type { PortKind } from "../ports/common/kind.ts";
import type { LinkEngine } from "../ports/common/link_engine.ts";
import type { PortSettings, PortSettingsOptions } from "../ports/settings.ts";
import { firstDifference, settingsFor } from "../ports/table.ts";
import type { Attachment } from "./attachment.ts";
import { EchoWatch } from "./echo_watch.ts";
import type { Report } from "./events.ts";
import type { Port } from "./port.ts";
import { PortCounters, type PortStats } from "./port_stats.ts";
import type { SessionList } from "./session_list.ts";
import { TransmitLimit } from "./transmit_limit.ts";

/** What a port needs from its station. */
export interface PortOwner {
  readonly clock: Clock;
  readonly call: Address | undefined;
  readonly sessions: Pick<SessionList, "changeRules">;
  readonly report: Report;
  port(name: string): StationPort | undefined;
  route(packet: Packet, port: Port): void;
}

/** What {@link StationPort} is made from. */
export interface PortPlan {
  readonly name: string;
  /** The settings as they were written, and as they were understood. */
  readonly written: object;
  readonly settings: PortSettings;
  readonly url: PortUrl | undefined;
  readonly kind: PortKind;
}

/** The choices of `outgoing` that let each kind of caller out. */
const MAY_CALL = { user: ["users"], app: ["users", "apps"], sysop: ["users", "apps", "sysop"] };
const NO_ECHO = "the TNC has not confirmed a frame; does it have ackmode, or poll its slave?";

/** A port, with the members that only the station uses. */
export class StationPort implements Port {
  readonly name: string;
  readonly label: string;
  readonly attachment: Attachment;
  /** Each is called when the settings have changed. */
  readonly onSettings: Set<() => void> = new Set();
  /** Set once its links are being ended, and once it has gone. */
  closing = false;
  removed = false;

  readonly #owner: PortOwner;
  readonly #decoders: ChannelDecoder[] = [];
  readonly #air: AirQueue;
  readonly #access: ChannelAccess;
  readonly #echoes: EchoWatch;
  readonly #limit: TransmitLimit;
  readonly #counters = new PortCounters();
  #plan: PortPlan;
  #addressing: Addressing;

  constructor(plan: PortPlan, attachment: Attachment, owner: PortOwner) {
    this.name = plan.name;
    this.label = portLabel(plan.name, plan.url);
    this.#plan = plan;
    this.attachment = attachment;
    this.#owner = owner;
    this.#air = new AirQueue(this.#radio);
    this.#access = new ChannelAccess(this.#air);
    this.#echoes = new EchoWatch(
      this.#air,
      owner.clock,
      () => attachment.complain("echo", NO_ECHO),
    );
    this.#addressing = addressing(plan.settings);
    const log = (text: string): void =>
      owner.report({ type: "notice", message: `${plan.name}: ${text}`, port: plan.name });
    this.#limit = new TransmitLimit(this.#air, owner.clock, log);
    this.#limit.configure(plan.settings);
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

  /** The channel access state of that transmitter. */
  get access(): ChannelAccess {
    return (this.#sender ?? this).#access;
  }

  get stats(): PortStats {
    return this.#counters.snapshot();
  }

  get backlog(): number {
    return this.air.remaining(this.#owner.clock.now());
  }

  get engine(): LinkEngine | undefined {
    return this.attachment.iface.linkEngine;
  }

  isNamed(address: Address): boolean {
    return this.names.some((name) => name.equals(address));
  }

  excludes(address: Address): boolean {
    return this.#addressing.excludes(address);
  }

  /** The rule that keeps a caller from connecting, if one does. A circuit comes from a `node`. */
  ruleAgainst(caller: Address, node?: Address): string | undefined {
    const excluded = [caller, node].find((address) => address && this.excludes(address));
    if (excluded) return `the port excludes ${excluded}`;
    if (!this.#addressing.permits(caller)) return `the port does not permit ${caller}`;
    return this.settings.incoming ? undefined : "the port takes no incoming calls";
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

  /** The limit on the transmitter that this port uses. */
  get limit(): TransmitLimit {
    return (this.#sender ?? this).#limit;
  }

  checkMaySend(): void {
    if (this.muteReason) throw new UsageError(`cannot send on ${this.label}: ${this.muteReason}`);
    if (this.limit.pause) throw this.#pauseError();
  }

  /** Locks a link against other programs on the radio. It returns nothing if one has the lock. */
  claim(local: Address, remote: Address): (() => void) | undefined {
    const { settings: { channel }, attachment: { iface } } = this;
    return iface.claim && channel !== "all"
      ? iface.claim(channel, `${local}>${remote}`)
      : (): void => {};
  }

  checkMayCall(by: keyof typeof MAY_CALL): void {
    const { gateway, outgoing } = this.settings;
    if (gateway && MAY_CALL[by].includes(outgoing)) return;
    const why = gateway ? `its outgoing setting is ${outgoing}` : "it is not a gateway";
    throw new UsageError(`cannot call out on ${this.label}: ${why}`);
  }

  async send(frame: Frame): Promise<void> {
    this.checkMaySend();
    await this.#book(frame);
  }

  /** Sends an ID even during a pause, since the law asks for one after the last transmission. */
  async identify(frame: Frame): Promise<void> {
    if (!this.muteReason) await this.#book(frame);
  }

  /** Sends a frame whose airtime a link has booked already. */
  sendBooked(frame: Frame, bytes: Uint8Array = encodeFrame(frame)): Promise<void> {
    if (this.limit.pause) return Promise.reject(this.#pauseError());
    return this.#transmit(frame, bytes, true);
  }

  #book(frame: Frame): Promise<void> {
    // A frame that cannot be encoded books no airtime.
    const bytes = encodeFrame(frame);
    this.air.add(bytes.length, this.#owner.clock.now());
    return this.#transmit(frame, bytes, false);
  }

  #pauseError(): AxError {
    const sender = this.#sender ? ` through ${this.#sender.label}` : "";
    return new AxError(`cannot send on ${this.label}${sender}: ${this.limit.pause}`);
  }

  #transmit(frame: Frame, bytes: Uint8Array, byLink: boolean): Promise<void> {
    const { channel } = this.settings;
    if (this.muteReason) return Promise.resolve();
    if (this.#sender) return this.#sender.#transmit(frame, bytes, byLink);
    if (channel === "all") return Promise.resolve();
    const { iface, isFull, state } = this.attachment;
    if (isFull) this.#counters.dropped.overflow++;
    else if (state === "up") this.#limit.sent(bytes.length, byLink);
    const left = iface.confirms && !isFull && state === "up"
      ? this.#echoes.expect(bytes.length, this.settings.acktimeout)
      : undefined;
    return this.attachment.enqueue(async () => {
      await iface.send?.(bytes, channel, left);
      this.#counters.count("tx", bytes.length);
      this.#decoder(channel).follow(frame);
      const time = this.#owner.clock.wallTime();
      this.#owner.route({ frame, port: this.name, channel, time, dir: "tx" }, this);
    });
  }

  configure(changes: PortSettingsOptions): Promise<void> {
    return this.#owner.sessions.changeRules(() => this.#configure(changes));
  }

  async #configure(changes: PortSettingsOptions): Promise<void> {
    const written = { ...this.#plan.written, ...changes };
    const settings = settingsFor(this.#plan.kind, written, this.#plan.url?.scheme);
    const fixed = settings.channel === this.settings.channel
      ? firstDifference(this.#plan.kind, settings, this.settings)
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

  heard({ frame: heard, channel = 0, time, dir = "rx", origin }: StationReception): void {
    if (!this.#hears(channel)) return;
    const { clock } = this.#owner;
    const frame = heard instanceof Uint8Array ? this.#decoder(channel).decode(heard) : heard;
    if (frame instanceof Frame) {
      const length = encodedLength(frame);
      this.#air[dir === "tx" ? "add" : "heard"](length, clock.now());
      this.#access.heard(frame, clock.now());
      this.#counters.count(dir, length);
      if (dir === "rx") this.#limit.heard(length);
    } else if (frame instanceof BadFrame) {
      this.#counters.bad++;
    }
    time ??= clock.wallTime();
    this.#owner.route({ frame, port: this.name, channel, time, dir, origin }, this);
  }

  dropped(cause: DropCause, channel: number | undefined): void {
    if (channel === undefined || this.#hears(channel)) this.#counters.dropped[cause]++;
  }

  /** Notes that it has left its station. */
  retire(): void {
    this.removed = true;
    this.#echoes.stop();
    this.#limit.stop();
  }

  #hears(channel: number): boolean {
    return this.settings.channel === channel || this.settings.channel === "all";
  }

  #adopt(plan: PortPlan): void {
    this.#plan = plan;
    this.#air.radio = this.#radio;
    this.#addressing = addressing(plan.settings);
    this.#limit.configure(plan.settings);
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
    const { settings, kind } = this.#plan;
    const lineRate = kind.lineRate?.(settings) ?? Infinity;
    const confirms = this.attachment.iface.confirms;
    return { ...settings, confirms, bitrate: Math.min(settings.bitrate, lineRate) };
  }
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
