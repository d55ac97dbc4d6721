import assert from "node:assert/strict";
import type { Connection, Station } from "@ax25/ax";
import type { SimulatedChannelOptions } from "@ax25/ax/sim";
import {
  type AgwMessage,
  type AgwMessageFields,
  AgwParser,
  encodeMessage,
  readText,
} from "../../../lib/protocols/agw/message.ts";
import { decodeCount } from "../../../lib/protocols/agw/replies.ts";
import { concat, toBytes } from "../../../lib/base/bytes.ts";
import { Clients } from "../../../lib/net/listening/clients.ts";
import { agwServer } from "../../../lib/servers/agw/server.ts";
import { Channels } from "../../../lib/servers/common/channels.ts";
import { Logins } from "../../../lib/servers/common/logins.ts";
import { Simulation } from "../../support/simulation.ts";
import { MemorySocket } from "../memory_socket.ts";

/** A program on a socket in memory, which speaks AGW message by message. */
export class Program extends MemorySocket {
  /** What it was sent and has not yet taken with `next`. */
  readonly got: AgwMessage[] = [];
  readonly #parser = new AgwParser();

  protected received(bytes: Uint8Array) {
    if (this.hasLeft) throw new Error("broken pipe");
    this.got.push(...this.#parser.push(bytes));
  }

  send(kind: string, fields: Partial<AgwMessageFields> = {}, data: string | Uint8Array = "") {
    this.write(encodeMessage({ ...fields, kind, data: toBytes(data) }));
  }

  /** Takes the oldest message of any of these kinds. */
  async next(kinds: string) {
    const find = () => this.got.findIndex(({ kind }) => kinds.includes(kind));
    await this.changed.until(() => find() >= 0 || this.isDropped);
    assert(find() >= 0, `dropped while awaiting ${kinds}`);
    return this.got.splice(find(), 1)[0];
  }

  async ask(kind: string, fields?: Partial<AgwMessageFields>) {
    this.send(kind, fields);
    return (await this.next(kind)).data;
  }

  async register(from: string) {
    return (await this.ask("X", { from }))[0] === 1;
  }

  async count(kind: "y" | "Y", fields?: Partial<AgwMessageFields>) {
    return decodeCount(await this.ask(kind, fields)) ?? assert.fail("a short count");
  }

  async notice() {
    return readText((await this.next("Cd")).data).trim();
  }

  get data() {
    return concat(this.got.filter(({ kind }) => kind === "D").map(({ data }) => data));
  }
}

export const ENDS = { from: "N0APP", to: "N0BBS" };

/** A station with an AGW server, and N0BBS on the same channel, in virtual time. */
export interface Rig {
  simulation: Simulation;
  station: Station;
  bbs: Station;
  log: string[];
  logins: Logins;
  join(options?: { isLocal?: boolean }): Program;
  /** Has the program call N0BBS, and gives that end of the link. */
  link(program: Program, fields?: Partial<AgwMessageFields>): Promise<Connection>;
}

export function test(
  name: string,
  work: (rig: Rig) => Promise<void>,
  options: SimulatedChannelOptions = { bitrate: 9600 },
) {
  Deno.test(name, async () => {
    const simulation = new Simulation(options);
    const { clock } = simulation;
    await simulation.run(async () => {
      const [station, bbs] = [await simulation.station("N0AX"), await simulation.station("N0BBS")];
      const [lines, logins] = [[] as string[], new Logins(clock)];
      const log = (line: string) => void lines.push(line);
      const server = agwServer({
        ...{ station, settings: {}, channels: new Channels(station), logins, log },
        needsLogin: ({ origin }) => !origin.isLocal,
      });
      const clients = new Clients(128, server.serve, { clock, log });
      const join = ({ isLocal = true } = {}) => {
        const program = new Program();
        clients.add(program.stream, { name: "program", host: "127.0.0.1", isLocal });
        return program;
      };
      const link = async (program: Program, fields = {}) => {
        const { promise, resolve } = Promise.withResolvers<Connection>();
        using _listening = bbs.listen((caller) => (resolve(caller), caller.closed));
        program.send("C", { ...ENDS, ...fields });
        assert.match(await program.notice(), /^\*\*\* CONNECTED With Station N0BBS/i);
        return await promise;
      };
      await work({ simulation, station, bbs, log: lines, logins, join, link });
      await clients.close();
      await server.close?.();
    });
    assert.deepEqual(simulation.events.filter(({ type }) => type === "error"), []);
  });
}
