import assert from "node:assert/strict";
import { type Connection, ConnectionError, Station } from "@ax25/ax";
import { payload } from "../support/payload.ts";
import { RadioPair } from "../support/radio_pair.ts";
import { readBytes, Simulation } from "../support/simulation.ts";
import type { Goodput, Transfer } from "./direwolf_goodput.ts";

async function measure(sender: Station, receiver: Station, bytes: number): Promise<Goodput> {
  const data = payload(bytes);
  const { promise: called, resolve } = Promise.withResolvers<Connection>();
  receiver.listen((caller) => (resolve(caller), caller.closed));
  try {
    const link = await sender.connect("N0BBB");
    const start = sender.clock.now();
    const reading = readBytes(await called, bytes);
    // The receiver may never hear that the sender has given up.
    const sending = link.write(data).then(() => link.flush()).then(() => reading);
    assert.deepEqual(await Promise.race([reading, sending]), data);
    return 8000 * bytes / (sender.clock.now() - start);
  } catch (error) {
    if (error instanceof ConnectionError) return "link lost";
    throw error;
  }
}

/** Measures one transfer between two stations of ax, on Dire Wolf's modems and in real time. */
export async function axGoodput(transfer: Transfer) {
  await using pair = await RadioPair.start(transfer);
  const open = (call: string, port: number) =>
    Station.open({ call, ports: { radio: `tcp://127.0.0.1:${port}?bitrate=${transfer.bitrate}` } });
  await using sender = await open("N0AAA", pair.a.kissPort);
  await using receiver = await open("N0BBB", pair.b.kissPort);
  return await measure(sender, receiver, transfer.bytes);
}

/** The same on the simulated channel, in virtual time. */
export function simulatedGoodput({ bitrate, fades, seed, bytes }: Transfer) {
  const simulation = new Simulation({ bitrate, bitErrors: fades, seed });
  return simulation.run(async () =>
    measure(await simulation.station("N0AAA"), await simulation.station("N0BBB"), bytes)
  );
}
