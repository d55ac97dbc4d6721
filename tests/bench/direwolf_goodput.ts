import assert from "node:assert/strict";
import { type Connection, ConnectionError } from "@ax25/ax";
import { AgwClient } from "@ax25/ax/agw";
import { payload } from "../support/payload.ts";
import { RadioPair, type RadioPairOptions } from "../support/radio_pair.ts";
import { readBytes } from "../support/simulation.ts";

export interface Transfer extends RadioPairOptions {
  bytes: number;
}

/** In bits a second, from the link being up until the receiver holds the last byte. */
export type Goodput = number | "link lost";

/** Measures one transfer between Dire Wolf's own stacks, in real time. */
export async function direWolfGoodput(transfer: Transfer): Promise<Goodput> {
  const data = payload(transfer.bytes);
  await using pair = await RadioPair.start(transfer);
  // The clients end with their modems.
  const [sender, receiver] = await Promise.all(
    [pair.a, pair.b].map(({ agwPort }) => AgwClient.open(`127.0.0.1:${agwPort}`)),
  );
  const { promise: called, resolve } = Promise.withResolvers<Connection>();
  await receiver.listen((caller) => (resolve(caller), caller.closed), { call: "N0BBB" });
  try {
    const link = await sender.connect("N0BBB", { call: "N0AAA" });
    const start = performance.now();
    const reading = readBytes(await called, data.length);
    // The receiver may never hear that the sender has given up.
    const sending = link.write(data).then(() => link.flush()).then(() => reading);
    const received = await Promise.race([reading, sending]);
    const seconds = (performance.now() - start) / 1000;
    if (received.length < data.length) return "link lost";
    assert.deepEqual(received, data);
    return 8 * data.length / seconds;
  } catch (error) {
    if (error instanceof ConnectionError) return "link lost";
    throw error;
  }
}
