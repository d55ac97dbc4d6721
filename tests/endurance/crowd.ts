import { AxError, type Connection, createFrame, Station } from "@ax25/ax";
import { sleep } from "../../lib/base/wait.ts";
import type { Site } from "./site.ts";

const MINUTE = 60_000;

/** Where a caller calls, what it types, and the answer that shows that the visit worked. */
const VISITS: Record<string, [string, string, RegExp]> = {
  lists: ["HILL", "N\nR\nMH\nU\nL\nSTATS", /Uptime/],
  mail: ["N0HILL-2", "S N0CALL Hello\nOne line\n/EX\nL 3", /Message \d+ saved/],
  chat: ["N0HILL-3", "Hello all\n/join ME\n/rooms", /Rooms:/],
  "app by node": ["HILL", "C MAILBOX S\nLB\nB", /Returned to Node/],
  circuit: ["HILL", "C DALE\nping", /^ping/],
  downlink: ["HILL", "C 1 N0ECHO\nping", /^ping/],
  "no answer": ["HILL", "C 1 N0GONE", /Failure with/],
};

/** The stations around a {@link Site}: callers and trackers that never come twice, and nodes. */
export class Crowd {
  readonly #site: Site;
  readonly #tasks = new Set<Promise<unknown>>();
  #stopped = new AbortController();
  #users!: Station;
  #dale!: Station;
  #passing: Station | undefined;
  #serial = 0;

  constructor(site: Site) {
    this.#site = site;
  }

  async open() {
    this.#users = await this.#station("vhf", "N0ECHO");
    this.#dale = await this.#station("link", "N0DALE", "DALE");
    for (const station of [this.#users, this.#dale]) station.addApp(echo);
  }

  newCall() {
    return `N${(this.#serial++).toString(36).toUpperCase().padStart(5, "0")}`;
  }

  start() {
    this.#stopped = new AbortController();
    this.#every(3 * MINUTE, () => this.#visit());
    this.#every(20 * MINUTE, () => this.#visitByNetwork());
    this.#every(15 * MINUTE, () => this.#vanish());
    this.#every(30_000, () => this.#chatter(this.#users));
    this.#every(10_000, () => {
      const options = { call: this.newCall(), via: this.#site.pick(["WIDE2-2", ""]) };
      return this.#users.sendUI("APRS", `>Here is ${options.call}`, options);
    });
  }

  /** Resolves when the last caller has gone. */
  async stop() {
    this.#stopped.abort();
    await Promise.all(this.#tasks);
  }

  /** So many links between others on each channel, and as many calls that nobody answers. */
  async flood(links: number) {
    await Promise.all([this.#users, this.#dale].map(async (sender) => {
      for (let i = 0; i < 2 * links; i++) {
        await this.#chatter(sender, i < links);
        await sleep(this.#site.clock, 300);
      }
    }));
  }

  /** A new node comes on the air, and the last one goes. */
  async changeNeighbour() {
    await this.#passing?.close();
    const call = this.newCall();
    this.#passing = await this.#station("link", call, `X${call.slice(1)}`);
  }

  async close() {
    await Promise.all([this.#users, this.#dale, this.#passing].map((each) => each?.close()));
  }

  #station(cable: "vhf" | "link", call: string, alias?: string) {
    const { clock, cables } = this.#site;
    const radio = cables[cable].channel.port(alias ? { quality: 200, inp3: true } : {});
    return Station.open({ call, alias, clock, ports: { radio }, onEvent: () => {} });
  }

  #every(mean: number, action: () => Promise<unknown>) {
    const { clock, random, errors } = this.#site;
    const { signal } = this.#stopped;
    const track = (work: Promise<unknown>) => {
      const task = work.catch((error) => {
        if (!(error instanceof AxError) && error.name !== "AbortError") errors.push(error.stack);
      }).finally(() => this.#tasks.delete(task));
      this.#tasks.add(task);
    };
    track((async () => {
      for (;; track(action())) await sleep(clock, 2 * mean * random(), signal);
    })());
  }

  async #visit() {
    const [name, [dest, text, answer]] = this.#site.pick(Object.entries(VISITS));
    await this.#talk(await this.#users.connect(dest, { call: this.newCall() }), name, text, answer);
  }

  async #visitByNetwork() {
    const circuit = await this.#dale.netrom!.connect("HILL", { call: this.newCall() });
    await this.#talk(circuit, "network user", "CHAT\n/who", /In main/);
  }

  /** Two others start a link, whose end is missed. */
  async #chatter(sender: Station, answered = true) {
    const [port, src, dest] = [sender.ports.get("radio")!, this.newCall(), this.newCall()];
    await port.send(createFrame({ type: "SABME", src, dest }));
    if (answered) {
      await port.send(createFrame({ type: "UA", cr: "response", src: dest, dest: src }));
    }
  }

  /** Connects, and is never heard of again. */
  async #vanish() {
    const station = await this.#station("vhf", this.newCall());
    try {
      const link = await station.connect(this.#site.pick(["HILL", "N0HILL-2", "N0HILL-3"]));
      await link.writeLine("S N0CALL Unfinished");
      await link.flush();
      await station.ports.get("radio")!.configure({ transmit: false });
      this.#site.count("vanished");
    } finally {
      await station.close();
    }
  }

  async #talk(link: Connection, name: string, text: string, answer: RegExp) {
    const { clock, random } = this.#site;
    const patience = clock.after(10 * MINUTE, () => link.abort());
    try {
      await link.writeLine(text.replace("ME", link.local.call));
      for await (const line of link.lines()) {
        if (!answer.test(line)) continue;
        this.#site.count(name);
        break;
      }
      await sleep(clock, 5 * MINUTE * random());
      if (random() < 0.7) await link.close();
    } finally {
      patience.cancel();
      link.abort();
    }
  }
}

async function echo(caller: Connection) {
  for await (const line of caller.lines()) await caller.writeLine(line);
}

/** All that must have happened in a soak that proves anything. */
export const CROWD_COUNTS = [...Object.keys(VISITS), "network user", "vanished"];
