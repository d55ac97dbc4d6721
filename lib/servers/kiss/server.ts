import type { Packet } from "../../ax25/packet.ts";
import { wireBytes } from "../../analysis/capture/wire.ts";
import { ChannelDecoder } from "../../ax25/frame/channel_decoder.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import { encodeKiss, KISS, KISS_CHANNELS, KissCommand } from "../../ax25/framing/kiss.ts";
import type { Client } from "../../net/listening/client.ts";
import type { Port } from "../../station/port.ts";
import type { Server, ServerContext } from "../common/server.ts";
import { KissSession, type SharedTnc } from "./session.ts";

/** Shows the station's ports as the channels of one KISS TNC. */
export function kissServer(context: ServerContext): Server {
  const { station, channels, log } = context;
  const clients = new Set<Client>();
  const tnc: SharedTnc = { ...context, decoder: new ChannelDecoder(), senders: new WeakMap() };
  const beyond = channels.names.slice(KISS_CHANNELS);
  if (beyond.length > 0) {
    log(`KISS has no channel left for ${beyond.join(", ")}; the ports setting chooses`);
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
