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

/** Offers the station's ports as the channels of one KISS TNC. */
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
      await serveClient(client, tnc).finally(() => clients.delete(client));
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

/** Transmits what one client sends, until it leaves. */
async function serveClient(client: Client, tnc: SharedTnc): Promise<void> {
  const { station, station: { clock }, channels, decoder, senders, log } = tnc;
  const { signal } = client;
  /** KISS cannot report an error, so each kind of problem is logged once. */
  const logged = new Set<string>();
  let awaitedAcks = 0;
  let dataFrames = 0;

  async function onFrame(type: number, payload: Uint8Array): Promise<void> {
    const [channel, command] = [type >> 4, type & 15];
    if (command === KISS.data) return await onDataFrame(type, payload);
    if (command === KISS.ackmode) {
      const port = await transmit(channel, payload.subarray(TAG_LENGTH));
      if (port) acknowledge(encodeKiss(type, payload.subarray(0, TAG_LENGTH)), port);
    } else if (type !== KISS_EXIT && command <= KISS.hardware) {
      logOnce("parameters", "its TNC parameters are ignored; set them on the port");
    }
  }

  async function onDataFrame(type: number, payload: Uint8Array): Promise<void> {
    const channel = type >> 4;
    const probed = openProbe(dataFrames++, type, payload);
    const isProbeType = LINUX_PROBES.some((probe) => probe.type === type);
    if (probed) {
      logOnce("probe", `a checksum was taken off a frame: ${LINUX_PROBE_ADVICE}`);
      await transmit(0, probed);
    } else if (isProbeType && !channels.port(channel)) {
      refuse(`channel ${channel}`, `no port is on channel ${channel}. ${LINUX_PROBE_ADVICE}`);
    } else {
      await transmit(channel, payload);
    }
  }

  /** Returns the port if the frame was sent. */
  async function transmit(channel: number, bytes: Uint8Array): Promise<Port | void> {
    const port = channels.port(channel);
    if (!port) return refuse(`channel ${channel}`, `no port is on channel ${channel}`);
    const frame = decoder.decode(bytes);
    if (frame instanceof BadFrame) return refuse("bad", `it is not AX.25: ${frame.error}`);
    if (intrudesOnLink(station, port, frame)) {
      return refuse("link", `the station runs the link from ${frame.src} to ${frame.dest}`);
    }
    senders.set(frame, client);
    try {
      await sendPaced(port, frame, clock, signal);
      logged.delete(`channel ${channel}`);
      return port;
    } catch (error) {
      signal.throwIfAborted();
      refuse(`channel ${channel}`, messageOf(error));
    }
  }

  function acknowledge(ack: Uint8Array, port: Port): void {
    if (awaitedAcks >= MAX_AWAITED_ACKS) return client.send(ack);
    awaitedAcks++;
    sleep(clock, port.backlog, signal)
      .then(() => client.send(ack), () => {/* The client has gone. */})
      .finally(() => awaitedAcks--);
  }

  function refuse(kind: string, why: string): void {
    logOnce(kind, `a frame was not sent: ${why}`);
  }

  function logOnce(kind: string, message: string): void {
    if (logged.has(kind)) return;
    logged.add(kind);
    log(`${client.origin.name}: ${message}`);
  }

  const found: [number, Uint8Array][] = [];
  const deframer = new KissDeframer({
    frame: (type, payload): void => void found.push([type, payload]),
    damaged: (_type, _payload, problem): void => refuse("damaged", problem),
  });
  let undelimited = 0;
  for await (const chunk of client.chunks()) {
    deframer.push(chunk);
    for (const [type, payload] of found.splice(0)) await onFrame(type, payload);
    const last = chunk.lastIndexOf(FEND);
    undelimited = last < 0 ? undelimited + chunk.length : chunk.length - last - 1;
    if (undelimited > MAX_ESCAPED_LENGTH) throw new AxError("it sent a frame that does not end");
  }
}
