import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { createFrame, encodeFrame } from "@ax25/ax";
import { encodeMessage } from "../../lib/protocols/agw/message.ts";
import { concat, toBytes } from "../../lib/base/bytes.ts";
import { encodeKiss } from "../../lib/ax25/framing/kiss.ts";
import { Socket } from "../support/socket.ts";
import { until } from "../support/until.ts";
import { Crowd, CROWD_COUNTS } from "./crowd.ts";
import { Site } from "./site.ts";

/** What a client of each server sends, and what it should get back. */
const CLIENTS: Record<string, [(call: string) => Uint8Array, RegExp]> = {
  agw: [(from) =>
    concat([
      ...["X", "m", "k", "H"].map((kind) => encodeMessage({ kind, from })),
      encodeMessage({ kind: "C", from, to: "N0ECHO" }),
    ]), /CONNECTED/],
  kiss: [
    (src) => encodeKiss(0, encodeFrame(createFrame({ src, dest: "CQ", info: "By KISS" }))),
    /Here is/,
  ],
  telnet: [(call) => toBytes(`${call}\r\nC DALE\r\n`), /Connected to/],
};

export const EXPECTED_COUNTS = [
  ...CROWD_COUNTS,
  ...Object.keys(CLIENTS),
  ...["reload", "port-down", "port-up"],
];

/** A busy node, hour after hour. */
export class Soak {
  readonly site = new Site();
  readonly #crowd = new Crowd(this.site);
  #hour = 0;

  static async start() {
    const soak = new Soak();
    await soak.site.start();
    await soak.site.clock.run(() => soak.#crowd.open());
    return soak;
  }

  /**
   * Fills the tables in which each port and the KISS server follow 4096 links. Left to the crowd,
   * they would grow for months, and so hide a leak.
   */
  async fillTables() {
    const { clock, counts, addresses } = this.site;
    const before = counts["client came"];
    using _client = await Socket.to(addresses.kiss);
    await until(() => counts["client came"] !== before);
    await clock.run(() => this.#crowd.flood(5000));
    await clock.advance("1m");
  }

  /** Runs for some hours, and then waits until the last caller has gone or been given up. */
  async run(hours: number) {
    const { clock } = this.site;
    this.#crowd.start();
    for (let i = 0; i < hours; i++) await this.#oneHour();
    await clock.run(() => this.#crowd.stop());
    await clock.advance("40m");
  }

  /** What the node holds for its callers. A neighbour's link is none of that. */
  get held() {
    const { station } = this.site.running;
    const { counts } = this.site;
    const isNeighbour = (call: string) =>
      station.netrom!.neighbours.some((each) => `${each.call}` === call);
    return {
      links: station.connections.filter(({ remote }) => !isNeighbour(`${remote}`)).length,
      circuits: station.netrom!.circuits.length,
      users: station.sessions.all.filter(({ isNetwork }) => !isNetwork).length,
      clients: counts["client came"] - counts["client went"],
    };
  }

  async close() {
    await this.site.close();
    await this.site.clock.run(() => this.#crowd.close());
    // A simulated TNC goes on to send what it holds.
    await this.site.clock.advance("10s");
  }

  async #oneHour() {
    const { site, site: { clock, counts } } = this;
    await clock.run(() => this.#crowd.changeNeighbour());
    await clock.advance("5m");
    {
      using sockets = new DisposableStack();
      const clients = new Map<string, Socket>();
      for (const [server, [hello]] of Object.entries(CLIENTS)) {
        const before = counts["client came"];
        const socket = sockets.use(await Socket.to(site.addresses[server]));
        await socket.write(hello(this.#crowd.newCall()));
        await until(() => counts["client came"] !== before);
        clients.set(server, socket);
      }
      await clock.advance("20m");
      for (const [server, { text }] of clients) {
        if (CLIENTS[server][1].test(text)) site.count(server);
      }
      const cable = this.#hour++ % 2 === 0 ? site.cables.vhf : site.cables.link;
      cable.pull();
      await clock.advance(site.pick(["2s", "1m", "10m"]));
      cable.pulled = false;
      await site.reload();
    }
    await clock.advance(`${3_600_000 - Math.floor(clock.now()) % 3_600_000}ms`);
  }
}

/** Frees all that nothing refers to, what finalisers let go of included. */
export async function collectGarbage() {
  setFlagsFromString("--expose-gc");
  for (let round = 0; round < 3; round++) {
    await new Promise((resolve) => setTimeout(resolve, 10));
    runInNewContext("gc")();
  }
}

/** What the process has open, where the system tells. */
export function openDescriptors() {
  if (Deno.build.os !== "linux") return [];
  return [...Deno.readDirSync("/proc/self/fd")].flatMap(({ name }) => {
    try {
      return Deno.readLinkSync(`/proc/self/fd/${name}`).replace(/\[\d+\]/, "");
    } catch {
      return [];
    }
  }).sort();
}
