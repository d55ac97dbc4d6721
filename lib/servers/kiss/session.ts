import { AxError, messageOf } from "../../base/errors.ts";
import { sleep } from "../../base/wait.ts";
import type { ChannelDecoder } from "../../ax25/frame/channel_decoder.ts";
import { BadFrame, MAX_FRAME_LENGTH } from "../../ax25/frame/frame.ts";
import { encodeKiss, FEND, KISS, KISS_EXIT, TAG_LENGTH } from "../../ax25/framing/kiss.ts";
import { KissDeframer } from "../../ax25/framing/kiss_deframer.ts";
import { LINUX_PROBE_ADVICE, LINUX_PROBES, openProbe } from "../../ax25/framing/linux_probes.ts";
import type { Client } from "../../net/listening/client.ts";
import type { Port } from "../../station/port.ts";
import { sendPaced } from "../common/air_backlog.ts";
import { upsetsLink } from "../common/own_links.ts";
import type { ServerContext } from "../common/server.ts";

const MAX_AWAITED_ACKS = 1024;
/** The longest frame with its type, if every byte is escaped. */
const MAX_UNDELIMITED = 2 * (1 + MAX_FRAME_LENGTH);

/** What the clients of one KISS server have in common. */
export interface SharedTnc extends ServerContext {
  /** Follows their links, so that monitors read modulo-128 frames rightly. */
  readonly decoder: ChannelDecoder;
  /** Who sent a frame, and so is not told of it. */
  readonly senders: WeakMap<object, Client>;
}

/** Transmits what one client sends. */
export class KissSession {
  readonly #client: Client;
  readonly #tnc: SharedTnc;
  /** KISS has no way to refuse, so the log is told, but only once for each kind of thing. */
  readonly #mentioned = new Set<string>();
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
      for (const [type, payload] of found.splice(0)) await this.#take(type, payload);
      const last = chunk.lastIndexOf(FEND);
      undelimited = last < 0 ? undelimited + chunk.length : chunk.length - last - 1;
      if (undelimited > MAX_UNDELIMITED) throw new AxError("it sent a frame that does not end");
    }
  }

  async #take(type: number, payload: Uint8Array): Promise<void> {
    const [channel, command] = [type >> 4, type & 15];
    if (command === KISS.data) return await this.#takeData(type, payload);
    if (command === KISS.ackmode) {
      const port = await this.#transmit(channel, payload.subarray(TAG_LENGTH));
      if (port) this.#acknowledge(encodeKiss(type, payload.subarray(0, TAG_LENGTH)), port);
    } else if (type !== KISS_EXIT && command <= KISS.hardware) {
      this.#mention("parameters", "its TNC parameters are ignored; set them on the port");
    }
  }

  async #takeData(type: number, payload: Uint8Array): Promise<void> {
    const channel = type >> 4;
    const probed = openProbe(this.#dataFrames++, type, payload);
    if (probed) {
      this.#mention("probe", `a checksum was taken off a frame: ${LINUX_PROBE_ADVICE}`);
      await this.#transmit(0, probed);
    } else if (
      LINUX_PROBES.some((probe) => probe.type === type) && !this.#tnc.channels.port(channel)
    ) {
      this.#refuse(`channel ${channel}`, `no port is on channel ${channel}. ${LINUX_PROBE_ADVICE}`);
    } else {
      await this.#transmit(channel, payload);
    }
  }

  /** Gives the port, if the frame was sent. */
  async #transmit(channel: number, bytes: Uint8Array): Promise<Port | void> {
    const { channels, decoder, senders, station } = this.#tnc;
    const { signal } = this.#client;
    const port = channels.port(channel);
    if (!port) return this.#refuse(`channel ${channel}`, `no port is on channel ${channel}`);
    const frame = decoder.decode(bytes);
    if (frame instanceof BadFrame) return this.#refuse("bad", `it is not AX.25: ${frame.error}`);
    if (upsetsLink(station, port, frame)) {
      return this.#refuse("link", `the station runs the link from ${frame.src} to ${frame.dest}`);
    }
    senders.set(frame, this.#client);
    try {
      await sendPaced(port, frame, station.clock, signal);
      this.#mentioned.delete(`channel ${channel}`);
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
    this.#mention(kind, `a frame was not sent: ${why}`);
  }

  #mention(kind: string, message: string): void {
    if (this.#mentioned.has(kind)) return;
    this.#mentioned.add(kind);
    this.#tnc.log(`${this.#client.origin.name}: ${message}`);
  }
}
