import { decodeAprs } from "../../protocols/aprs/decode.ts";
import { APRS_DESTINATION } from "../../protocols/aprs/encode.ts";
import {
  hopsAsked,
  hopsMade,
  isFromInternet,
  mayGoOnRadio,
  wrapForRadio,
} from "../../protocols/aprs/igate_rules.ts";
import { mayBeAprs } from "../../protocols/aprs/aprs_is.ts";
import { unwrapThirdParty } from "../../protocols/aprs/third_party.ts";
import { RecentMap } from "../../base/recent_map.ts";
import { Address } from "../../ax25/frame/address.ts";
import { createFrame } from "../../ax25/frame/create.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import { DEFAULT_PACLEN } from "../../ax25/link/settings.ts";
import { contentKey, DUPLICATE_WINDOW_MS, RecentKeys } from "../common/duplicates.ts";
import { RateLimit } from "../common/rate_limit.ts";
import { channelOf, type RelayPort } from "../common/relay_port.ts";
import type { IgateTransmit } from "./descriptor.ts";

const MAX_LOCALS = 8192;
const FIVE_MINUTES = 300_000;
const MESSAGE_TYPES: readonly string[] = ["message", "ack", "rej"];

/** A packet for a station in our range: the frame that carries it, or why there is none. */
type Delivery = { port: string; frame: Frame } | { port: string; refusal: string };

/** Decides what goes from the internet to the radio. It does no I/O, and is told the time. */
export class Downlink {
  readonly #settings: IgateTransmit;
  readonly #maxHops: number;
  readonly #ports: ReadonlyMap<string, RelayPort>;
  /** Where each station was last heard within the hop limit. */
  readonly #locals = new RecentMap<string, { port: string; time: number }>(MAX_LOCALS);
  readonly #onRadio: RecentKeys;
  readonly #onInternet: RecentKeys;
  /** The senders whose next position is still to follow their message, and on which port. */
  readonly #positionsDue = new RecentMap<string, { port: string; time: number }>(MAX_LOCALS);
  readonly #sent = new RecentKeys(DUPLICATE_WINDOW_MS);
  readonly #limits: readonly RateLimit[];

  constructor(settings: IgateTransmit, ports: ReadonlyMap<string, RelayPort>) {
    this.#settings = settings;
    this.#maxHops = settings.maxhops ?? hopsAsked(settings.via ?? []);
    this.#ports = ports;
    this.#onRadio = new RecentKeys(settings.recent);
    this.#onInternet = new RecentKeys(settings.recent);
    this.#limits = [new RateLimit(settings.rate), new RateLimit(3 * settings.rate, FIVE_MINUTES)];
  }

  /** Whether messages are delivered to the stations that a port hears. */
  serves({ name, settings }: RelayPort): boolean {
    return this.#settings.ports?.includes(name) ?? settings.transmit;
  }

  /** Learns from a frame that was heard on the radio. */
  heard(frame: Frame, port: RelayPort, now: number): void {
    if (!mayBeAprs(frame)) return;
    const call = `${frame.src}`;
    this.#onRadio.add(call, now);
    if (this.serves(port) && hopsMade(frame) <= this.#maxHops) {
      this.#locals.set(call, { port: port.name, time: now });
    }
    // Another iGate has delivered this already.
    const inner = unwrapThirdParty(frame);
    if (inner) this.#sent.add(`${channelOf(port)} ${contentKey(inner)}`, now);
  }

  /** Takes a packet from APRS-IS. It gives nothing for one that is not for our stations. */
  fromInternet(packet: Frame, now: number): Delivery | undefined {
    const sender = `${packet.src}`.toUpperCase();
    if (isFromInternet(packet)) this.#onInternet.add(sender, now);
    const { type = "", addressee = "", latitude } = decodeAprs(packet) ?? {};
    const isMessage = MESSAGE_TYPES.includes(type);
    const receiver = `${Address.lenient(addressee.toUpperCase())}`;
    const isPosition = type === "position" && latitude !== undefined;
    const place = isMessage
      ? this.#locals.get(receiver)
      : isPosition && this.#positionsDue.get(sender);
    if (!place || now - place.time > this.#settings.recent) return undefined;
    const { port } = place;
    if (!mayGoOnRadio(packet)) return { port, refusal: "its path forbids it" };
    if (this.#onRadio.has(sender, now)) return { port, refusal: `${sender} is on the radio too` };
    if (isMessage && this.#onInternet.has(receiver, now)) {
      return { port, refusal: `${receiver} is on the internet too` };
    }
    const frame = this.#frameFor(packet, port, now);
    if (typeof frame === "string") return { port, refusal: frame };
    if (isMessage) this.#positionsDue.set(sender, { port, time: now });
    else this.#positionsDue.delete(sender);
    return { port, frame };
  }

  /** The frame that carries a packet on a port, or else why there is none. */
  #frameFor(packet: Frame, name: string, now: number): Frame | string {
    const port = this.#ports.get(name);
    if (!port?.call || port.state !== "up") return `${name} is not up`;
    if (port.excludes(packet.src)) return `${packet.src} is excluded`;
    const info = wrapForRadio(packet, port.call);
    if (info.length > (port.settings.paclen ?? DEFAULT_PACLEN)) return "it is too long";
    const channel = channelOf(port);
    const key = `${channel} ${contentKey(packet)}`;
    if (this.#sent.has(key, now)) return "it is a duplicate";
    if (!this.#limits.every((limit) => limit.allows(channel, now))) return "it is over the rate";
    for (const limit of this.#limits) limit.take(channel, now);
    this.#sent.add(key, now);
    return createFrame({ src: port.call, dest: APRS_DESTINATION, via: this.#settings.via, info });
  }
}
