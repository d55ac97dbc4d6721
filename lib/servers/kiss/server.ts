import { wireBytes } from "../../analysis/capture/wire.ts";
import { ChannelDecoder } from "../../ax25/frame/channel_decoder.ts";
import { BadFrame, Frame, MAX_FRAME_LENGTH } from "../../ax25/frame/frame.ts";
import {
  encodeKiss,
  FEND,
  KISS,
  KISS_CHANNELS,
  KISS_EXIT,
  KissCommand,
  TAG_LENGTH,
} from "../../ax25/framing/kiss.ts";
import { KissDeframer } from "../../ax25/framing/kiss_deframer.ts";
import { LINUX_PROBE_ADVICE, LINUX_PROBES, openProbe } from "../../ax25/framing/linux_probes.ts";
import type { Packet } from "../../ax25/packet.ts";
import { AxError, messageOf } from "../../base/errors.ts";
import { sleep } from "../../base/wait.ts";
import type { Client } from "../../net/listening/client.ts";
import type { Port } from "../../station/port.ts";
import { intrudesOnLink, sendPaced } from "../common/transmit_rules.ts";
import type { Server, ServerContext } from "../common/server.ts";

const MAX_AWAITED_ACKS = 1024;
/** The longest frame with its type, if every byte is escaped. */
const MAX_ESCAPED_LENGTH = 2 * (1 + MAX_FRAME_LENGTH);

/** Shows the station's ports as the channels of one KISS TNC. */
export function kissServer(context: ServerContext): Server {
  const { station, channels, log } = context;
  const clients = new Set<Client>();
  const tnc: SharedTnc = { ...context, decoder: new ChannelDecoder(), senders: new WeakMap() };
  const unreachable = channels.names.slice(KISS_CHANNELS);
  if (unreachable.length > 0) {
    log(`KISS has no channel left for ${unreachable.join(", ")}; the ports setting chooses`);
  }

  const relay = (packet: Packet, port: Port): void => {
    const { frame } = packet;
    const channel = channels.channelOf(port.name) ?? KISS_CHANNELS;
    if (clients.size === 0 || channel >= KISS_CHANNELS || frame instanceof KissCommand) return;
    const payload = wireBytes(packet);
    if (!payload?.length) return;
    const bytes = encodeKiss(channel << 4 | KISS.data, payload);
    const sender = tnc.senders.get(frame);
    for (const client of clients) if (client !== sender) client.send(bytes);
    if (frame instanceof Frame && !sender) tnc.decoder.follow(frame);
  };
  const subscription = station.router.watch(relay);

  return {
    async serve(client): Promise<void> {
      clients.add(client);
      await new KissSession(client, tnc).run().finally(() => clients.delete(client));
    },
    close: (): void => subscription.close(),
  };
}

/** What the clients of one KISS server have in common. */
interface SharedTnc extends ServerContext {
  /** Tracks the clients' links, so that their modulo-128 frames are decoded correctly. */
  readonly decoder: ChannelDecoder;
  /** The client that sent each frame, which does not get it back. */
  readonly senders: WeakMap<object, Client>;
}

/** Transmits what one client sends. */
class KissSession {
  readonly #client: Client;
  readonly #tnc: SharedTnc;
  /** KISS cannot report an error, so each kind of problem is logged once. */
  readonly #logged = new Set<string>();
  #awaitedAcks = 0;
  #dataFrames = 0;

  constructor(client: Client, tnc: SharedTnc) {
    this.#client = client;
    this.#tnc = tnc;
  }

  async run(): Promise<void> {
    const found: [number, Uint8Array][] = [];
    const deframer = new KissDeframer({
      frame: (type, payload): void => void found.push([type, payload]),
      damaged: (_type, _payload, problem): void => this.#refuse("damaged", problem),
    });
    let undelimited = 0;
    for await (const chunk of this.#client.chunks()) {
      deframer.push(chunk);
      for (const [type, payload] of found.splice(0)) await this.#onFrame(type, payload);
      const last = chunk.lastIndexOf(FEND);
      undelimited = last < 0 ? undelimited + chunk.length : chunk.length - last - 1;
      if (undelimited > MAX_ESCAPED_LENGTH) throw new AxError("it sent a frame that does not end");
    }
  }

  async #onFrame(type: number, payload: Uint8Array): Promise<void> {
    const [channel, command] = [type >> 4, type & 15];
    if (command === KISS.data) return await this.#onDataFrame(type, payload);
    if (command === KISS.ackmode) {
      const port = await this.#transmit(channel, payload.subarray(TAG_LENGTH));
      if (port) this.#acknowledge(encodeKiss(type, payload.subarray(0, TAG_LENGTH)), port);
    } else if (type !== KISS_EXIT && command <= KISS.hardware) {
      this.#logOnce("parameters", "its TNC parameters are ignored; set them on the port");
    }
  }

  async #onDataFrame(type: number, payload: Uint8Array): Promise<void> {
    const channel = type >> 4;
    const probed = openProbe(this.#dataFrames++, type, payload);
    const isProbeType = LINUX_PROBES.some((probe) => probe.type === type);
    if (probed) {
      this.#logOnce("probe", `a checksum was taken off a frame: ${LINUX_PROBE_ADVICE}`);
      await this.#transmit(0, probed);
    } else if (isProbeType && !this.#tnc.channels.port(channel)) {
      this.#refuse(`channel ${channel}`, `no port is on channel ${channel}. ${LINUX_PROBE_ADVICE}`);
    } else {
      await this.#transmit(channel, payload);
    }
  }

  /** Returns the port if the frame was sent. */
  async #transmit(channel: number, bytes: Uint8Array): Promise<Port | void> {
    const { channels, decoder, senders, station } = this.#tnc;
    const { signal } = this.#client;
    const port = channels.port(channel);
    if (!port) return this.#refuse(`channel ${channel}`, `no port is on channel ${channel}`);
    const frame = decoder.decode(bytes);
    if (frame instanceof BadFrame) return this.#refuse("bad", `it is not AX.25: ${frame.error}`);
    if (intrudesOnLink(station, port, frame)) {
      return this.#refuse("link", `the station runs the link from ${frame.src} to ${frame.dest}`);
    }
    senders.set(frame, this.#client);
    try {
      await sendPaced(port, frame, station.clock, signal);
      this.#logged.delete(`channel ${channel}`);
      return port;
    } catch (error) {
      signal.throwIfAborted();
      this.#refuse(`channel ${channel}`, messageOf(error));
    }
  }

  #acknowledge(ack: Uint8Array, port: Port): void {
    const { clock } = this.#tnc.station;
    if (this.#awaitedAcks >= MAX_AWAITED_ACKS) return this.#client.send(ack);
    this.#awaitedAcks++;
    sleep(clock, port.backlog, this.#client.signal)
      .then(() => this.#client.send(ack), () => {/* The client has gone. */})
      .finally(() => this.#awaitedAcks--);
  }

  #refuse(kind: string, why: string): void {
    this.#logOnce(kind, `a frame was not sent: ${why}`);
  }

  #logOnce(kind: string, message: string): void {
    if (this.#logged.has(kind)) return;
    this.#logged.add(kind);
    this.#tnc.log(`${this.#client.origin.name}: ${message}`);
  }
}
