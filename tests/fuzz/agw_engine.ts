// The AGW client and an agw:// port, each at the mercy of a broken engine.
import assert from "node:assert/strict";
import { type Connection, createFrame, Station } from "@ax25/ax";
import { AgwClient, debugHandler } from "@ax25/ax/agw";
import { VirtualClock } from "@ax25/ax/sim";
import { encodeHeard } from "../../lib/protocols/agw/heard.ts";
import { type AgwMessage, encodeMessage } from "../../lib/protocols/agw/message.ts";
import { encodeMonitorText } from "../../lib/protocols/agw/monitor_text.ts";
import { encodeCount, encodeNotice, encodePorts } from "../../lib/protocols/agw/replies.ts";
import { encodeRaw } from "../../lib/protocols/agw/requests.ts";
import { toBytes } from "../../lib/base/bytes.ts";
import { sleep } from "../../lib/base/wait.ts";
import { Address } from "../../lib/ax25/frame/address.ts";
import { MockEngine } from "../ports/agw/agw_engine.ts";
import { assertFinite, assertOneLine, unlessRefused } from "./checks.ts";
import { type Dice, NASTY } from "./dice.ts";
import { socketPair, writeAll } from "./socket_pair.ts";
import { heardBytes } from "./traffic.ts";
// A port loads it on demand, which virtual time would not wait for.
import "../../lib/ports/agw/agw_interface.ts";

const [US, THEM] = [["N0CALL", "N0CALL", "N0CALL-5"], ["N0BBS", "N0BBS", "N0CAR"]];
const NOTICES = ["incoming", "incoming", "outgoing", "disconnected", "timed-out"] as const;
const FRAME = createFrame({ src: "N0BBS", dest: "ID", via: "N0DIG", info: "Hi" });

function dataFor(dice: Dice, kind: string) {
  if ("Cd".includes(kind)) return encodeNotice(dice.pick(NOTICES), dice.pick(NASTY));
  if ("Yy".includes(kind)) return encodeCount(dice.pick([0, 1, 63, 64, 2 ** 32]));
  if ("UIST".includes(kind)) return encodeMonitorText(FRAME, 0, 0);
  if (kind === "K") return encodeRaw(0, heardBytes(dice));
  if (kind === "H") return encodeHeard({ call: Address.parse("N0BBS"), first: 0, last: 0 });
  if (kind === "G") return encodePorts([{ port: dice.below(3), description: dice.pick(NASTY) }]);
  return dice.oneIn(30) ? new Uint8Array(65_536) : dice.bytes(40);
}

/** Something that nobody asked for, or a wrong answer to what was `asked`. */
function mischief(dice: Dice, asked?: AgwMessage) {
  const kind = asked?.kind ?? dice.pick([..."CCCDDDddKKUISTHGgRXYyz"]);
  const call = (calls: string[]) => dice.pick(dice.oneIn(8) ? NASTY : calls);
  const usual = asked ?? { port: dice.oneIn(8) ? dice.byte() : 0, from: call(THEM), to: call(US) };
  const data = dice.mutated(dataFor(dice, kind), 2).subarray(0, 65_536);
  const bytes = encodeMessage({ ...usual, kind, pid: dice.pick([0, 0xf0, 0xcf]), data });
  return dice.mutated(bytes, dice.oneIn(40) ? 2 : 0);
}

/** Makes every TCP connection lead to the engine, until the result is disposed of. */
function inPlaceOfTcp(dice: Dice, engine: MockEngine, clock: VirtualClock) {
  const { connect } = Deno;
  const reach = async () => {
    const [near, far] = socketPair(dice);
    const line = await engine.transport({ clock, signal: AbortSignal.any([]), notice() {} });
    const toClient = async () => {
      while (true) await writeAll(far, await line.read());
    };
    const toEngine = async () => {
      const buffer = new Uint8Array(4096);
      for (let count; (count = await far.read(buffer));) await line.write(buffer.slice(0, count));
    };
    toClient().catch(() => far.close());
    toEngine().then(() => line.close());
    return { ...near, closeWrite: near.close, setNoDelay() {}, setKeepAlive() {} };
  };
  Object.assign(Deno, { connect: reach });
  return { [Symbol.dispose]: () => void Object.assign(Deno, { connect }) };
}

async function chat(dice: Dice, link: Connection) {
  for (let left = dice.below(4); left > 0; left--) await link.write(dice.bytes(3000));
  if (dice.oneIn(3)) return link.abort();
  if (dice.oneIn(2)) await link.read();
}

/** What can be asked of a user of the engine, and how that is closed. */
interface User {
  readonly actions: (() => Promise<unknown>)[];
  readonly connections: () => Connection[];
  close(): Promise<void>;
}

async function client(dice: Dice, clock: VirtualClock, say: (line: string) => void): Promise<User> {
  const handlers = [debugHandler(say)];
  const onError = ({ message }: Error) => say(message);
  const agw = await AgwClient.open("127.0.0.1", { clock, handlers, onError });
  const call = () => ({ call: dice.pick(US) });
  const connect = async () => chat(dice, await agw.connect(dice.pick(THEM), call()));
  const asks = [agw.version, agw.ports, agw.capabilities, agw.heard, agw.outstanding];
  const actions = [
    ...[connect, connect, () => agw.listen((link) => chat(dice, link), call())],
    async () => assertFinite(await dice.pick<() => Promise<unknown>>(asks).call(agw)),
    () => Promise.all(agw.connections.map((link) => agw.outstandingOn(link))),
    () => agw.register(dice.pick(US)).then(() => agw.unregister(dice.pick(US))),
    () => agw.sendUI("ID", "Hi", call()),
  ];
  return { actions, connections: () => agw.connections, close: () => agw.close() };
}

async function port(dice: Dice, clock: VirtualClock, say: (line: string) => void): Promise<User> {
  const station = await Station.open({
    call: "N0CALL",
    clock,
    ports: { vhf: `agw://127.0.0.1?links=${dice.pick(["engine", "engine", "own"])}` },
    onEvent: ({ message }) => say(message),
  });
  station.listen((link) => chat(dice, link));
  const actions = [
    async () => chat(dice, await station.connect(dice.pick(THEM))),
    () => station.sendUI("ID", toBytes("Hi")),
  ];
  return { actions, connections: () => station.connections, close: () => station.close() };
}

export async function agwEngine(dice: Dice) {
  const [clock, engine, said] = [new VirtualClock(), new MockEngine(), [] as string[]];
  using _tcp = inPlaceOfTcp(dice, engine, clock);
  engine.intercept = (asked) =>
    dice.oneIn(8) && (dice.oneIn(2) || (engine.write(mischief(dice, asked)), true));
  await clock.run(async () => {
    const open = dice.seed % 2 ? client : port;
    const user = await unlessRefused(() => open(dice, clock, (line) => said.push(line)));
    if (!user) return;
    const waits: Promise<unknown>[] = [];
    for (let step = 0; step < 60; step++) {
      if (dice.oneIn(2)) engine.write(mischief(dice));
      else waits.push(unlessRefused(dice.pick(user.actions)));
      waits.at(-1)?.catch(() => {});
      if (dice.oneIn(100)) engine.restart();
      await sleep(clock, dice.below(2000));
    }
    await unlessRefused(user.close);
    await Promise.all(waits);
    assert.deepEqual(user.connections(), []);
  }, "1h");
  await clock.advance("1ms");
  assert.equal(clock.pending, 0, "timers are left");
  for (const line of said) {
    assertOneLine(line, "a message");
    assert.doesNotMatch(line, /Cannot |is not a func|out of range|Invalid /);
  }
}
