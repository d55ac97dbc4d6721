import { hasLegalNames } from "../../protocols/aprs/igate_rules.ts";
import {
  encodeIsLine,
  isComment,
  IsLineSplitter,
  loginName,
  mayBeAprs,
  SOFTWARE,
  textLine,
} from "../../protocols/aprs/aprs_is.ts";
import { AxError } from "../../base/errors.ts";
import { repeat } from "../../base/wait.ts";
import type { Client } from "../../net/listening/client.ts";
import type { Server, ServerContext } from "../common/server.ts";

const LOGIN_TIMEOUT_MS = 30_000;
/** Clients take a silent server for a dead one. */
const KEEP_ALIVE_MS = 20_000;

const READ_ONLY = "sends packets, but this port only shows them; use KISS or AGW to send";
const decoder = new TextDecoder();

/** Serves the ports' traffic to APRS programs as a read-only APRS-IS server. */
export function aprsServer({ station, channels, log }: ServerContext): Server {
  const readers = new Set<Client>();
  const listening = station.router.on(mayBeAprs, (frame, port) => {
    if (readers.size === 0 || !channels.offers(port.name)) return;
    const line = hasLegalNames(frame) && !port.excludes(frame.src) && encodeIsLine(frame);
    if (line) readers.forEach((reader) => reader.send(line));
  });

  async function serve(client: Client): Promise<void> {
    const greet = (): Promise<void> => Promise.resolve(client.send(textLine(`# ${SOFTWARE}`)));
    const loginTimer = station.clock.after(
      LOGIN_TIMEOUT_MS,
      () => client.drop("it did not log in"),
    );
    const splitter = new IsLineSplitter();
    let warned = false;
    greet();
    repeat(station.clock, KEEP_ALIVE_MS, greet, client.signal);
    try {
      for await (const chunk of client.chunks()) {
        for (const line of splitter.push(chunk).filter((line) => !isComment(line))) {
          if (!readers.has(client)) {
            loginTimer.cancel();
            logIn(client, line);
          } else if (!warned) {
            warned = true;
            log(`${client.origin.name} ${READ_ONLY}`);
          }
        }
      }
    } finally {
      loginTimer.cancel();
      readers.delete(client);
    }
  }

  function logIn(client: Client, line: Uint8Array): void {
    const name = loginName(decoder.decode(line));
    if (name === undefined) {
      client.send(textLine("# log in first, as in: user N0CALL pass -1"));
      throw new AxError("its first line is no login");
    }
    // On APRS-IS, "unverified" tells a client that its packets are not accepted.
    client.send(textLine(`# logresp ${name} unverified, server ${station.call ?? "AX"}`));
    readers.add(client);
  }

  return { serve, close: listening.close };
}
