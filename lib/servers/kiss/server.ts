import { ByteWriter } from "../../core/byte_writer.ts";
import { encodeFrame } from "../../frame/encode.ts";
import { KISS, writeKiss } from "../../framing/kiss.ts";
import type { Client } from "../../interfaces/listening/client.ts";
import type { Server, ServerContext } from "../server.ts";

/** Shows the station's ports as the channels of one KISS TNC. */
export function kissServer({ station, channels }: ServerContext): Server {
  const clients = new Set<Client>();
  const subscription = station.router.on(() => true, (frame, port) => {
    const channel = channels.numberOf(port.name);
    if (channel === undefined) return;
    const out = new ByteWriter(0);
    writeKiss(out, channel << 4 | KISS.data, encodeFrame(frame));
    const bytes = out.take();
    for (const client of clients) client.send(bytes);
  });
  return {
    async serve(client): Promise<void> {
      clients.add(client);
      for await (const _ of client.chunks());
      clients.delete(client);
    },
    close: (): void => subscription.close(),
  };
}
