import {
  type Interface,
  type PortSettingsOptions,
  Station,
  type StationEvent,
  type StationOptions,
} from "@ax25/ax";
import { VirtualClock } from "@ax25/ax/sim";
import { Inbox } from "../../../lib/base/inbox.ts";
import { seededRandom } from "../../../lib/base/random.ts";

const DELAY = 40;

/** A point-to-point link, which loses a share of the frames. With a `loss` of 1 it is cut. */
export interface Wire {
  loss: number;
}

/** Nodes N0N-1:NODE0, N1N-1:NODE1 and so on, and the wires between them, in virtual time. */
export class Mesh {
  readonly clock = new VirtualClock();
  readonly nodes: Station[] = [];
  readonly events: StationEvent[] = [];
  readonly random: () => number;

  constructor(seed = 1) {
    this.random = seededRandom(seed);
  }

  async add(options: StationOptions = {}, index = this.nodes.length) {
    const station = await Station.open({
      call: `N${index}N-1`,
      alias: `NODE${index}`,
      clock: this.clock,
      onEvent: (event) => this.events.push(event),
      ...options,
    });
    this.nodes[index] = station;
    return station;
  }

  /** The port at each end is named after the other: `to3`. */
  async join(a: number, b: number, settings: PortSettingsOptions = {}, far = settings) {
    const wire: Wire = { loss: 0 };
    const inboxes = [new Inbox<Uint8Array>(Infinity), new Inbox<Uint8Array>(Infinity)];
    const end = (side: number): Interface => ({
      receive: () => inboxes[side],
      send: (frame) => {
        if (this.random() < wire.loss) return;
        this.clock.after(DELAY, () => inboxes[1 - side].push(frame));
      },
      close: () => inboxes[side].end(),
    });
    const usual = { quality: 200, bitrate: 100_000 };
    await this.nodes[a].addPort(`to${b}`, { interface: end(0), ...usual, ...settings });
    await this.nodes[b].addPort(`to${a}`, { interface: end(1), ...usual, ...far });
    return wire;
  }

  /** A row of nodes that have learnt of each other. It gives the wires. */
  async chain(length: number, options: StationOptions = {}, settings: PortSettingsOptions = {}) {
    const wires: Wire[] = [];
    for (let i = 0; i < length; i++) await this.add(options);
    for (let i = 1; i < length; i++) wires.push(await this.join(i - 1, i, settings));
    await this.netrom(0).waitFor(`NODE${length - 1}`);
    await this.netrom(length - 1).waitFor("NODE0");
    return wires;
  }

  netrom(index: number) {
    return this.nodes[index].netrom!;
  }

  /** The nodes that a packet would visit, up to its destination, a dead end or its first repeat. */
  path(from: number, to: number) {
    const path = [from];
    for (let at = from; at !== to && new Set(path).size === path.length; path.push(at)) {
      const next = this.netrom(at).node(`N${to}N-1`)?.routes[0];
      if (!next) break;
      at = Number(next.port.slice(2));
    }
    return path;
  }

  /** Runs the work, closes the stations, and throws what any of them reported as an error. */
  async run(work: (mesh: Mesh) => Promise<unknown>) {
    const close = () => Promise.all(this.nodes.map((node) => node.close()));
    await this.clock.run(() => work(this).finally(close), "7d");
    const failure = this.events.find(({ type }) => type === "error");
    if (failure) throw failure.error;
    if (this.clock.pending > 0) await this.clock.advance("1s");
    if (this.clock.pending > 0) throw new Error("a timer outlives the stations");
  }
}

export function meshTest(name: string, work: (mesh: Mesh) => Promise<unknown>) {
  Deno.test(name, () => new Mesh().run(work));
}
