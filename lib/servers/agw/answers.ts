// The requests that change nothing. Each is answered whatever it names, or clients would hang.
import { encodeHeard, HEARD_RECORDS } from "../../protocols/agw/heard.ts";
import type { AgwMessage } from "../../protocols/agw/message.ts";
import {
  encodeCapabilities,
  encodeCount,
  encodePorts,
  encodeVersion,
} from "../../protocols/agw/replies.ts";
import { airtime } from "../../ax25/link/air_queue.ts";
import { DEFAULT_PACLEN } from "../../ax25/link/settings.ts";
import { type Engine, MAX_PORTS, type Member } from "./engine.ts";
import { describeSettings } from "./port_history.ts";

/** That of the last AGWPE, which Dire Wolf also reports. Clients check it for features. */
const VERSION = { major: 2005, minor: 127 };

/** Gives the data of each message of the reply. */
type Answer = (request: AgwMessage, engine: Engine, member: Member) => Uint8Array[];

export const ANSWERS: Readonly<Record<string, Answer>> = {
  R: (): Uint8Array[] => [encodeVersion(VERSION)],

  G(_, { context: { channels } }): Uint8Array[] {
    // A gap is listed too, for clients count their way through the list.
    return [encodePorts(
      channels.names.slice(0, MAX_PORTS).map((name, port) => ({
        port,
        description: channels.port(port) ? name : `${name} (closed)`,
      })),
    )];
  },

  g({ port: number }, engine): Uint8Array[] {
    const { channels, station } = engine.context;
    const port = channels.port(number);
    const links = station.connections.filter((each) => each.port === port?.name).length;
    const received = port ? engine.history(port).received : 0;
    return [encodeCapabilities({ ...describeSettings(port?.settings), links, received })];
  },

  H({ port: number }, engine): Uint8Array[] {
    const port = engine.context.channels.port(number);
    const heard = port ? engine.history(port).heard : [];
    return Array.from({ length: HEARD_RECORDS }, (_, index) => encodeHeard(heard[index]));
  },

  y({ port: number }, { context, members }): Uint8Array[] {
    const port = context.channels.port(number);
    const onLinks = members.values().reduce((sum, { links }) => sum + links.outstanding(number), 0);
    if (!port) return [encodeCount(onLinks)];
    // KISS does not tell what a TNC holds, so its airtime is estimated, and given in full frames.
    const inTnc = port.backlog /
      airtime(DEFAULT_PACLEN, port.settings.bitrate);
    return [encodeCount(Math.max(onLinks, Math.ceil(inTnc)))];
  },

  Y(request, _, { links }): Uint8Array[] {
    return [encodeCount(links.findEitherWay(request)?.count() ?? 0)];
  },
};
