import assert from "node:assert/strict";
import type { Station } from "@ax25/ax";
import { Clients } from "../../../lib/net/listening/clients.ts";
import { EventFeed } from "../../../lib/servers/console/event_feed.ts";
import { serveConsole } from "../../../lib/servers/console/session.ts";
import { subscription } from "../../../lib/station/subscription.ts";
import { Simulation } from "../../support/simulation.ts";
import { Program } from "../rig.ts";

/** N0AX, open to consoles on sockets in memory, and N0BBS on the same channel, in virtual time. */
interface Rig {
  simulation: Simulation;
  station: Station;
  bbs: Station;
  log: string[];
  /** Those who follow the station's events now. */
  watchers: Set<unknown>;
  join(): Program;
}

export async function withConsoles(work: (rig: Rig) => Promise<void>) {
  const simulation = new Simulation({ bitrate: 9600 });
  const [events, watchers, log] = [new EventFeed(), new Set(), [] as string[]];
  events.follow = (read) => (watchers.add(read), subscription(() => watchers.delete(read)));
  await simulation.run(async () => {
    const [station, bbs] = [await simulation.station("N0AX"), await simulation.station("N0BBS")];
    const context = { clock: simulation.clock, log: (line: string) => log.push(line) };
    const clients = new Clients(16, (client) => serveConsole(client, station, events), context);
    const join = () => {
      const program = new Program(simulation);
      clients.add(program.stream, { name: "a console", isLocal: true });
      return program;
    };
    await work({ simulation, station, bbs, log, watchers, join });
    await clients.close();
  });
  assert.deepEqual(simulation.events.filter(({ type }) => type === "error"), []);
}
