import assert from "node:assert/strict";
import { isReceived, type PortOptions, Station } from "@ax25/ax";
import { type Needs, testWith } from "./needs.ts";
import { payload } from "./payload.ts";
import { testInNetwork } from "./private_network.ts";
import { readBytes } from "./simulation.ts";
import { until } from "./until.ts";

/** Two ports that reach each other, of which the first is opened first, or one that hears itself. */
export type Ends = readonly [PortOptions, PortOptions] | readonly [PortOptions];

export interface Wiring {
  /** Ends the sentence "frames, a file and restarts cross". */
  name: string;
  needs?: Needs;
  /** Whether it needs a network namespace of its own. */
  privileged?: boolean;
  /** Sets up what lies between the ends. What it puts on the stack is disposed of afterwards. */
  ends(stack: AsyncDisposableStack): Ends | Promise<Ends>;
}

const CALLS = ["N0AAA", "N0BBB"];
/** Every byte that some framing has to escape. */
const EVERY_BYTE = Uint8Array.from({ length: 256 }, (_, byte) => byte);
const FILE_LENGTH = 20_000;

/** The tests that every kind of interface must pass. */
export function conforms({ name, needs = {}, privileged, ends }: Wiring) {
  const test = privileged ? testInNetwork : testWith;
  test(needs, `frames, a file and restarts cross ${name}.`, async () => {
    await using stack = new AsyncDisposableStack();
    const ports = await ends(stack);
    const open = (end: number) => Station.open({ call: CALLS[end], ports: { wire: ports[end] } });
    const stations: Station[] = [];
    stack.defer(() => Promise.allSettled(stations.map((each) => each.close())).then(() => {}));
    for (const end of ports.keys()) stations.push(await open(end));
    const exercise = async (caller: Station, called: Station) => {
      await carriesFrame(caller, called);
      await carriesFrame(called, caller);
      await carriesFile(caller, called);
    };
    await exercise(stations[0], stations[ports.length - 1]);
    for (const end of ports.keys()) {
      await stations[end].close();
      stations[end] = await reopen(() => open(end));
      await exercise(stations[end], stations[ports.length - 1 - end]);
    }
    for (const station of stations) {
      const { bad, dropped, sent, received } = station.ports.get("wire")!.stats;
      assert.deepEqual([bad, dropped.checksum, dropped.oversize, dropped.stranger], [0, 0, 0, 0]);
      assert(sent.bytes > FILE_LENGTH && received.bytes > FILE_LENGTH);
    }
  });
}

/** A child that a parallel test is starting holds a copy of a closed socket until it calls exec. */
async function reopen(open: () => Promise<Station>) {
  let station: Station | undefined;
  let failure = "";
  const retryIfInUse = (error: Error) => {
    failure = error.message;
    if (!/another program listens/.test(failure)) throw error;
    return undefined;
  };
  await until(async () => station = await open().catch(retryIfInUse), () => failure);
  return station!;
}

/** Sends until it is heard, since the path may still be coming up. */
async function carriesFrame(from: Station, to: Station) {
  let heard: Uint8Array | undefined;
  using _ = to.router.on(isReceived, ({ src, dest, info }) => {
    if (src.equals(from.call!) && dest.call === "TEST") heard = info;
  });
  let sentAt = -Infinity;
  await until(async () => {
    if (heard || performance.now() < sentAt + 200) return heard;
    sentAt = performance.now();
    await from.sendUI("TEST", EVERY_BYTE).catch(() => {/* It is reconnecting. */});
    return heard;
  }, `a frame from ${from.call}`);
  assert.deepEqual(heard, EVERY_BYTE);
}

async function carriesFile(caller: Station, called: Station) {
  const [file, call] = [payload(FILE_LENGTH), called.call!.withSsid(1)];
  using _ = called.listen(async (link) => {
    await link.write((await readBytes(link, FILE_LENGTH)).reverse());
    await link.closed;
  }, { call });
  await using link = await caller.connect(call, { signal: AbortSignal.timeout(60_000) });
  await link.write(file);
  assert.deepEqual(await readBytes(link, FILE_LENGTH), file.toReversed());
}
