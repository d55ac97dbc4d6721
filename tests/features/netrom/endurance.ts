/**
 * Seeded endurance runs of circuits. `endurance_test.ts` runs a few of each family. For more:
 *
 *     deno run -A tests/features/netrom/endurance.ts FAMILY FIRST_SEED COUNT
 */
import { AxError, Station } from "@ax25/ax";
import { SimulatedChannel, VirtualClock } from "@ax25/ax/sim";
import { type Behaviour, Call, Dice, sleep } from "./calls.ts";
import { type Faults, faultyRoute, orderlyRoute, TIMEOUT } from "./faulty_routes.ts";
import { type NodeOptions, PacketNetwork } from "./packet_network.ts";

const NEAR = "N0AAA";
const FAR = "N0BBB";
const WINDOWS = [1, 2, 4, 10, 10, 32, 100, 127, 127];
/** The least `paclen` that circuits follow, with which little data wraps the numbers. */
const SHORT_PACLEN = 52;
const HEADER = 20;
/** A circuit whose peer has gone takes 14 minutes and its retries to find that out. */
const CLEAN_UP_TIME = "2h";

/** Two nodes on a packet network, and the calls between them. */
class Trial {
  readonly network = new PacketNetwork();
  readonly clock = this.network.clock;
  readonly calls: Call[] = [];
  readonly options = new Map<string, NodeOptions>();
  readonly #byUser = new Map<string, Call>();

  constructor(readonly dice: Dice, readonly paclen: number) {
    this.network.answer = (caller) => this.#byUser.get(`${caller.remote}`)?.answer(caller);
  }

  /** Starts both nodes, with settings that mostly differ, and gives the circuits' window. */
  startNodes(options: NodeOptions = {}, windows = WINDOWS) {
    const { dice } = this;
    return Math.min(...[NEAR, FAR].map((name) => {
      const window = dice.pick(...windows);
      const ackdelay = dice.pick("0", "3s", "3s", "30s");
      this.options.set(name, { window, ackdelay, retries: dice.pick(3, 10, 10), ...options });
      this.restart(name);
      return window;
    }));
  }

  restart(name: string) {
    this.network.start(name, this.options.get(name));
  }

  useFaults(window: number, faults: Partial<Faults> = {}) {
    const { dice } = this;
    const delay = faults.delay ?? dice.pick(1, 20, 300, 3000, 30_000);
    this.network.route = faultyRoute(this.clock, dice, {
      delay,
      loss: dice.pick(0, 0.01, 0.05, 0.2),
      duplication: dice.pick(0, 0.02, 0.3),
      late: dice.pick(0, 0.02, 0.2),
      lateBy: Math.min(delay * dice.pick(0.5, 3, 20), 0.9 * TIMEOUT),
      ...faults,
    }, window);
  }

  call(calling: Behaviour, answering: Behaviour, from = NEAR, user = `U${this.calls.length}U`) {
    const call = new Call(this.clock, this.dice, calling, answering);
    this.calls.push(call);
    this.#byUser.set(user, call);
    return call.place(this.network.nodes.get(from)!.connect(from === NEAR ? FAR : NEAR, user));
  }

  /** A call that sends one of these sizes in either direction or in both. */
  transfer(sizes: number[], more: Partial<Behaviour> = {}) {
    return this.call(...transfer(this.dice, sizes, more));
  }

  /** Far more packets than the data, the calls and the time that they took can account for. */
  get talksTooMuch() {
    const bytes = this.calls.reduce(
      (sum, call) => sum + call.calling.size + call.answering.size,
      0,
    );
    const pieces = bytes / (this.paclen - HEADER) + 20 * this.calls.length;
    return this.network.packets.length > 12 * pieces + 4 * this.clock.now() / TIMEOUT;
  }
}

function transfer(dice: Dice, sizes: number[], more: Partial<Behaviour>): [Behaviour, Behaviour] {
  const [up, down] = dice.pick([1, 0], [0, 1], [1, 1], [1, 1]);
  const side = (sends: number) => ({
    size: sends * dice.pick(...sizes),
    chunk: dice.pick(100, 1000, Infinity),
    writePause: dice.pick(0, 0, 5000),
    ...more,
  });
  return [{ ...side(up), closes: "both" }, { ...side(down), closes: dice.pick("both", "never") }];
}

/** A short exchange that may end in any way. */
function brief(dice: Dice): Behaviour {
  return {
    size: dice.pick(0, 1, 100, 1500),
    chunk: dice.pick(40, Infinity),
    closes: dice.pick("sent", "both"),
    abortAfter: dice.chance(0.2) ? dice.pick(1, 500, 5000, 200_000) : undefined,
  };
}

/** Gives the outcome of each call, and of the run if that went wrong. */
type Family = (dice: Dice) => Promise<string[]>;

function onPacketNetwork(work: (trial: Trial) => Promise<unknown>, paclen = SHORT_PACLEN): Family {
  return async (dice) => {
    const trial = new Trial(dice, paclen);
    const { network, clock, calls } = trial;
    const faults: string[] = [];
    await network.run(async () => {
      await work(trial);
      await clock.advance(CLEAN_UP_TIME);
      await Promise.all(calls.map((call) => call.finished()));
      if (trial.talksTooMuch) faults.push("unbounded");
      const isLeft = [...network.nodes.values()].some(({ circuits }) => circuits.drivers.length);
      if (isLeft || clock.pending > 0) faults.push("hung");
    }, paclen);
    return [...calls.map((call) => call.outcome), ...faults];
  };
}

/** On a network that loses nothing, a circuit has no reason to end early. */
function lossless(family: Family): Family {
  return async (dice) => (await family(dice)).map((each) => each === "ended" ? "lost" : each);
}

/** Real stations in a row, with a radio channel for each hop, whose links may be cut. */
async function throughStations(dice: Dice) {
  const clock = new VirtualClock();
  const errors: unknown[] = [];
  const call = new Call(clock, dice, ...transfer(dice, [300, 3000, 10_000], {}));
  await clock.run(async () => {
    await using stack = new AsyncDisposableStack();
    const stations: Station[] = [];
    for (let i = 0, count = dice.pick(2, 3, 4); i < count; i++) {
      const station = await Station.open({
        call: `N${i}N`,
        clock,
        netrom: { window: dice.pick(...WINDOWS) },
        onEvent: (event) => event.type === "error" && errors.push(event.error),
      });
      stations.push(stack.use(station));
      if (i === 0) continue;
      const channel = new SimulatedChannel({
        clock,
        seed: Math.floor(dice.random() * 2 ** 31),
        bitrate: dice.pick(1200, 9600),
        loss: dice.pick(0, 0.05, 0.15),
      });
      const settings = { quality: 200, paclen: dice.pick(SHORT_PACLEN, 128, 256) };
      await stations[i - 1].addPort("up", channel.port(settings));
      await station.addPort("down", channel.port(settings));
    }
    const [near, far] = [stations[0], stations.at(-1)!];
    await near.netrom!.waitFor(far.call!);
    // The link of a neighbour whose broadcasts were all lost reaches the listener too.
    far.listen((caller) => caller.remote.call === "N0USER" ? call.answer(caller) : caller.closed);
    const cut = clock.after(dice.random() * 200_000, () => {
      const hop = dice.pick(...stations.keys().drop(1));
      stations[hop].packetLink(`N${hop - 1}N`, { port: "down" }).hangUp();
    });
    await call.place(near.connect(far.call!, { call: "N0USER" }));
    await call.finished();
    cut.cancel();
  }, "7d");
  if (errors.length > 0) throw errors[0];
  return [call.outcome];
}

export const FAMILIES: Record<string, Family> = {
  /** Loss, duplication and reordering, with enough data to wrap the numbers. */
  faulty: onPacketNetwork((trial) => {
    trial.useFaults(trial.startNodes());
    return trial.transfer([100, 3000, 10_000, 20_000]);
  }),

  /** A fast network, in which a few packets are overtaken by hundreds. */
  deep: onPacketNetwork((trial) => {
    const { dice } = trial;
    const lateBy = dice.pick(500, 5000, 0.9 * TIMEOUT);
    trial.useFaults(trial.startNodes(), { delay: dice.pick(1, 20), late: 0.03, lateBy });
    return trial.transfer([10_000, 20_000]);
  }),

  /** Round trips of up to twice the timeout, so that everything is sent more than once. */
  slow: lossless(onPacketNetwork((trial) => {
    const delay = trial.dice.pick(20_000, 70_000, 110_000);
    trial.useFaults(trial.startNodes(), { delay, loss: 0, late: 0 });
    return trial.transfer([100, 3000, 10_000]);
  })),

  /** Each node changes between a slow route and a fast one, and what is under way still arrives. */
  reroute: lossless(onPacketNetwork((trial) => {
    const { dice, clock, network } = trial;
    const window = trial.startNodes();
    const slow = orderlyRoute(clock, dice.pick(100, 2000), dice.pick(2000, 30_000) / window);
    const fast = orderlyRoute(clock, dice.pick(1, 20), 1);
    const isSlow = new Map([[NEAR, dice.chance(0.7)], [FAR, dice.chance(0.7)]]);
    network.route = (packet, deliver) => {
      const node = `${packet.src}`;
      if (dice.chance(0.005)) isSlow.set(node, !isSlow.get(node));
      (isSlow.get(node) ? slow : fast)(packet, deliver);
    };
    return trial.transfer([10_000, 20_000]);
  })),

  /** Readers that stop for up to an hour, with more data than a connection buffers. */
  choke: onPacketNetwork((trial) => {
    trial.useFaults(trial.startNodes());
    const readPause = trial.dice.pick(10_000, 600_000, 3_600_000);
    return trial.transfer([50_000, 90_000], { readPause, chunk: Infinity });
  }, 256),

  /** Many short calls from both nodes, whose requests and answers come twice and late. */
  churn: onPacketNetwork(async (trial) => {
    const { dice, clock } = trial;
    const faults = { duplication: 0.3, late: 0.3, lateBy: dice.pick(1000, 0.9 * TIMEOUT) };
    trial.useFaults(trial.startNodes({ idle: dice.pick("1m", "1h") }), faults);
    const calls: Promise<void>[] = [];
    for (let i = 0; i < 8; i++) {
      calls.push(trial.call(brief(dice), brief(dice), dice.pick(NEAR, FAR)));
      await sleep(clock, dice.pick(0, 1000, 100_000));
    }
    await Promise.all(calls);
  }),

  /** A node restarts in the middle of calls, and more calls follow. */
  restart: onPacketNetwork(async (trial) => {
    const { dice, clock } = trial;
    const delay = dice.pick(20, 300, 3000);
    trial.useFaults(trial.startNodes(), { delay, lateBy: 3 * delay });
    const calls: Promise<void>[] = [];
    for (let i = 0; i < 3; i++) {
      calls.push(trial.call(...transfer(dice, [100, 3000], {}), dice.pick(NEAR, FAR)));
      await sleep(clock, delay * 20 * dice.random());
      const { route } = trial.network;
      // Nothing reaches or leaves the node while it is down.
      trial.network.route = () => {};
      await sleep(clock, 5 * delay);
      trial.restart(dice.pick(NEAR, FAR));
      trial.network.route = route;
    }
    await Promise.all(calls);
  }),

  /** A node restarts, and calls under the name of a circuit that the other still has. */
  reuse: onPacketNetwork(async (trial) => {
    const { dice, clock, network } = trial;
    trial.startNodes({ sameNames: true });
    network.route = orderlyRoute(clock, dice.pick(20, 300), 10);
    const stays = (): Behaviour => ({ size: dice.pick(1, 100), chunk: 40, closes: "never" });
    const first = trial.call(stays(), stays(), dice.pick(NEAR, FAR), "U0U");
    await sleep(clock, 60_000);
    trial.restart(NEAR);
    await trial.call(...transfer(dice, [30, 100, 1000], {}), NEAR, dice.pick("U0U", "U1U"));
    await first;
  }),

  /** A link on the way resets now and then, and loses what it holds. */
  reset: onPacketNetwork((trial) => {
    const { dice, clock, network } = trial;
    const window = trial.startNodes();
    const route = orderlyRoute(clock, dice.pick(20, 2000), dice.pick(100, 20_000) / window);
    let resets = 0;
    const reset = () => {
      resets++;
      // Only a node at the end of the link learns of it.
      const told = network.nodes.get(dice.pick(NEAR, FAR, "neither"));
      for (const driver of told?.circuits.drivers ?? []) driver.drive((each) => each.retry());
    };
    network.route = (packet, deliver) => {
      const before = resets;
      route(packet, () => resets === before && deliver());
      if (dice.chance(0.03 / Math.sqrt(window))) clock.after(1, reset);
    };
    return trial.transfer([100, 3000, 10_000]);
  }),

  stations: throughStations,
};

/** Counts the outcomes of a family's runs, and lists the runs that broke a promise. */
export async function endure(family: string, first: number, count: number) {
  const tally: Record<string, number> = {};
  const broken: string[] = [];
  for (let seed = first; seed < first + count; seed++) {
    const outcomes = await FAMILIES[family](new Dice(seed)).catch((error) => {
      if (error instanceof AxError && error.message.startsWith("the simulation")) return ["hung"];
      throw new Error(`${family} ${seed} failed`, { cause: error });
    });
    for (const outcome of outcomes) {
      tally[outcome] = (tally[outcome] ?? 0) + 1;
      if (outcome !== "whole" && outcome !== "ended") broken.push(`${family} ${seed}: ${outcome}`);
    }
  }
  return { tally, broken };
}

if (import.meta.main) {
  const [family, first, count] = Deno.args;
  if (!(family in FAMILIES) || !(Number(first) >= 0 && Number(count) > 0)) {
    console.error(`Give a family (${Object.keys(FAMILIES).join(", ")}), a first seed and a count.`);
    Deno.exit(2);
  }
  const { tally, broken } = await endure(family, Number(first), Number(count));
  console.log([...broken, `${family}: ${JSON.stringify(tally)}`].join("\n"));
  Deno.exit(broken.length > 0 ? 1 : 0);
}
