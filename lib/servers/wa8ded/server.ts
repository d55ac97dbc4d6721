import { concat } from "../../base/bytes.ts";
import { fromByteString } from "../../base/text_encoding.ts";
import type { Client } from "../../net/listening/client.ts";
import type { Server, ServerContext } from "../common/server.ts";
import type { EmulationSettings } from "../common/descriptor.ts";
import { BUSY, NO_CHANNEL, OK, runCommand } from "./commands.ts";
import { encodeReply, monitorReplies, type Reply, type Request } from "./protocol.ts";
import { CHANNELS, Tnc } from "./tnc.ts";

/** Gives each client a TNC of its own, with WA8DED's host mode. */
export function wa8dedServer(context: ServerContext<EmulationSettings>): Server {
  const { station, channels } = context;
  const tncs = new Set<Tnc>();
  const subscription = station.router.on(() => true, (frame, port) => {
    if (!channels.offers(port.name)) return;
    let replies: Reply[] | undefined;
    for (const tnc of tncs) {
      if (tnc.monitors(frame)) tnc.channel(0).add(...replies ??= monitorReplies(frame));
    }
  });

  async function serve(client: Client): Promise<void> {
    const tnc = new Tnc(client, context);
    tncs.add(tnc);
    try {
      for await (const chunk of client.chunks()) {
        const answers: Uint8Array[] = [];
        for (const request of tnc.parser.push(chunk)) answers.push(await answerTo(request, tnc));
        // Hosts take an echo that comes in pieces for several answers.
        client.send(concat(answers));
        await client.ready();
      }
    } finally {
      tncs.delete(tnc);
      tnc.close();
    }
  }

  return { serve, close: subscription.close };
}

async function answerTo(request: Request, tnc: Tnc): Promise<Uint8Array> {
  switch (request.type) {
    case "echo":
      return fromByteString(tnc.parameters.get("E") === "0" ? "" : request.text);
    case "typed": {
      const { body } = request.text.trim() === "" ? OK : runCommand(tnc, 0, request.text);
      return fromByteString(typeof body === "string" ? `* ${body} *\r\n` : "");
    }
    case "command":
      return encodeReply(request.channel, runCommand(tnc, request.channel, request.text));
    case "data": {
      const { channel, bytes } = request;
      if (channel > CHANNELS) return encodeReply(channel, NO_CHANNEL);
      return encodeReply(channel, await tnc.send(channel, bytes) ? OK : BUSY);
    }
  }
}
