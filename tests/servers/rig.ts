import assert from "node:assert/strict";
import type { Connection, PortSettingsOptions, Station } from "@ax25/ax";
import type { SimulatedChannelOptions } from "@ax25/ax/sim";
import { listenSchema } from "../../lib/servers/schema.ts";
import { validate } from "../../lib/base/schema.ts";
import { within } from "../../lib/base/wait.ts";
import type { ClientOrigin } from "../../lib/net/listening/client.ts";
import { Clients } from "../../lib/net/listening/clients.ts";
import { Channels } from "../../lib/servers/common/channels.ts";
import { toByteString } from "../../lib/base/text_encoding.ts";
import { Logins } from "../../lib/servers/common/logins.ts";
import { SERVERS } from "../../lib/servers/table.ts";
import { Simulation } from "../support/simulation.ts";
import { MemorySocket } from "./memory_socket.ts";

export const LOSSY = { bitrate: 9600, loss: 0.15, seed: 7 };

/** A program on a socket in memory. Its text has one character for each byte. */
export class Program extends MemorySocket {
  /** What it was sent and has not yet taken. */
  got = "";

  constructor(readonly simulation: Simulation) {
    super();
  }

  protected received(bytes: Uint8Array) {
    this.got += toByteString(bytes);
  }

  /** Takes all up to the end of a match, or so many bytes. */
  async take(wanted: RegExp | number) {
    const end = () => {
      if (typeof wanted === "number") return this.got.length >= wanted ? wanted : -1;
      const match = wanted.exec(this.got);
      return match ? match.index + match[0].length : -1;
    };
    await this.#until(() => end() >= 0 || this.isDropped);
    assert(end() >= 0, `awaited ${wanted} in ${JSON.stringify(this.got.slice(-400))}`);
    const taken = this.got.slice(0, end());
    this.got = this.got.slice(taken.length);
    return taken;
  }

  ask(text: string, wanted: RegExp) {
    this.write(text);
    return this.take(wanted);
  }

  async dropped() {
    await this.#until(() => this.isDropped);
    assert(this.isDropped, "it was not dropped");
  }

  #until(holds: () => boolean) {
    return within(this.simulation.clock, 3_600_000, this.changed.until(holds), () => {});
  }
}

/** N0AX with one server, and N0BBS on the same channel, in virtual time. */
export interface Rig {
  simulation: Simulation;
  station: Station;
  bbs: Station;
  log: string[];
  join(origin?: Partial<ClientOrigin>): Program;
  /** N0BBS's end of the next call to it. */
  nextCall(): Promise<Connection>;
}

interface Setup {
  settings?: object;
  channel?: SimulatedChannelOptions;
  port?: PortSettingsOptions;
  /** Stands in for the hashes, whose real time does not go with a virtual clock. */
  passwords?: Record<string, string>;
}

export function testsOf(server: string) {
  return (name: string, work: (rig: Rig) => Promise<void>, setup?: Setup) =>
    Deno.test(`${server}: ${name}`, () => withServer(server, work, setup));
}

export async function withServer(
  server: string,
  work: (rig: Rig) => Promise<void>,
  setup: Setup = {},
) {
  const simulation = new Simulation(setup.channel ?? { bitrate: 9600 });
  const { clock } = simulation;
  const written = { [server]: { address: 0, ...setup.settings } };
  const [settings] = validate(listenSchema("."), written)[server]!;
  const start = await SERVERS[server].load();
  await simulation.run(async () => {
    const station = await simulation.station("N0AX", setup.port);
    const bbs = await simulation.station("N0BBS", setup.port);
    const [lines, logins] = [[] as string[], new Logins(clock)];
    logins.has = (user) => Object.hasOwn(setup.passwords ?? {}, user);
    logins.check = (name, password) =>
      Promise.resolve(setup.passwords?.[name] === password ? { name, sysop: true } : undefined);
    const log = (line: string) => void lines.push(line);
    const running = await start({
      ...{ station, settings: { ...settings }, logins, log },
      channels: new Channels(station, settings.ports, { name: server, log }),
      needsLogin: ({ origin }) => !origin.isLocal,
    });
    const clients = new Clients(128, running.serve, { clock, log });
    const join = (origin = {}) => {
      const program = new Program(simulation);
      clients.add(program.stream, { name: "it", host: "127.0.0.1", isLocal: true, ...origin });
      return program;
    };
    const nextCall = async () => {
      const { promise, resolve } = Promise.withResolvers<Connection>();
      using _listening = bbs.listen((caller) => (resolve(caller), caller.closed));
      return await promise;
    };
    await work({ simulation, station, bbs, log: lines, join, nextCall });
    await clients.close();
    await running.close?.();
  });
  assert.deepEqual(simulation.events.filter(({ type }) => type === "error"), []);
}
