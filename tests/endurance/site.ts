import { existsSync } from "node:fs";
import { type Interface, registerScheme, type StationEvent } from "@ax25/ax";
import { readStationFile, RunningStation } from "@ax25/ax/config";
import { SimulatedChannel, VirtualClock } from "@ax25/ax/sim";
import { seededRandom } from "../../lib/base/random.ts";
import { until } from "../support/until.ts";

const BITRATE = 9600;

/** Every second reload changes each kind of thing, and the next changes it back. */
const stationFile = (turn: number) => `
call: N0HILL
alias: HILL
data: .
log: ax.log
ports:
  vhf: { url: "soak:vhf", bitrate: ${BITRATE}, paclen: ${turn % 4 < 2 ? 128 : 200} }
  link: { url: "soak:link", bitrate: ${BITRATE}, quality: 200 }
  ${turn % 4 < 2 ? "" : 'spare: "loop:?quality=100"'}
apps:
  - node
  - { use: mailbox, ssid: 2, keep: 6h, greeting: Mail ${turn >> 1} }
  - { use: chat, ssid: 3, greeting: Chat ${turn >> 1} }
beacons: [{ every: 10m, text: HILL ${turn >> 1} }]
digi: { wide: true, rate: ${60 + (turn >> 1) % 2} }
heard: { size: ${300 + (turn >> 1) % 2} }
listen:
  agw: 0
  kiss: 0
  telnet: "0?clients=${100 + (turn >> 1) % 2}"
`;

/** A radio whose cable can be pulled. */
class Cable {
  pulled = false;
  #radio: Interface | undefined;

  constructor(readonly channel: SimulatedChannel) {}

  plug(): Interface {
    const radio = this.#radio = this.channel.port().interface;
    const check = () => {
      if (this.pulled) throw new Error("the cable is out");
    };
    return {
      open: (context) => (check(), radio.open?.(context)),
      async *receive() {
        yield* radio.receive();
        check();
      },
      send: (...args) => (check(), radio.send?.(...args)),
      close: () => radio.close?.(),
    };
  }

  pull() {
    this.pulled = true;
    this.#radio?.close?.();
  }
}

let current: Site;
registerScheme("soak", ({ target }) => current.cables[target as "vhf" | "link"].plug());

/** A node that runs from a station file in virtual time, with real files and listeners. */
export class Site {
  readonly clock = new VirtualClock();
  readonly random = seededRandom(11);
  readonly cables = { vhf: this.#cable(1), link: this.#cable(2) };
  /** How often each thing has happened. */
  readonly counts: Record<string, number> = {};
  readonly errors: string[] = [];
  /** Where each server listens. */
  readonly addresses: Record<string, string> = {};
  running!: RunningStation;

  // Waiting for a real disk after each commit would take most of the time.
  readonly #folder = Deno.makeTempDirSync({
    prefix: "ax-test-",
    dir: existsSync("/dev/shm") ? "/dev/shm" : undefined,
  });
  #turn = 0;

  async start() {
    current = this;
    const onEvent = (event: StationEvent) => this.#take(event);
    this.running = await RunningStation.start(await this.#read(), { clock: this.clock, onEvent });
  }

  count(what: string) {
    this.counts[what] = (this.counts[what] ?? 0) + 1;
  }

  pick<T>(choices: readonly T[]) {
    return choices[Math.floor(this.random() * choices.length)];
  }

  async reload() {
    this.#turn++;
    if (await this.alongside(this.running.reload(await this.#read()))) this.count("reload");
  }

  /** Lets a little virtual time pass beside work that also waits for real things. */
  async alongside<T>(work: Promise<T>) {
    let done = false;
    work.finally(() => done = true).catch(() => {});
    await until(async () => done || (await this.clock.advance("5s"), done), "the node");
    return work;
  }

  async close() {
    await this.alongside(this.running.close());
    Deno.removeSync(this.#folder, { recursive: true });
  }

  #cable(seed: number) {
    const options = { clock: this.clock, bitrate: BITRATE, txdelay: "50ms", loss: 0.02, seed };
    return new Cable(new SimulatedChannel(options));
  }

  #read() {
    const path = `${this.#folder}/station.yaml`;
    Deno.writeTextFileSync(path, stationFile(this.#turn));
    return readStationFile(path);
  }

  #take({ type, message }: StationEvent) {
    this.count(type);
    const [, server, address] = /^(\w+): listening on (\S+)/.exec(message) ?? [];
    if (server) this.addresses[server] = address;
    if (/^(agw|kiss|telnet): \S+ connected$/.test(message)) this.count("client came");
    if (/^(agw|kiss|telnet): (\S+ left$|dropped)/.test(message)) this.count("client went");
    if (type === "error" && !/no beacon: .*(is down|cable is out)/.test(message)) {
      this.errors.push(message);
    }
  }
}
