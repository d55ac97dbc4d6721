import assert from "node:assert/strict";
import { AgwClient, LinkEnded } from "../support/agw_client.ts";
import { payload } from "../support/payload.ts";
import { RadioPair, type RadioPairOptions } from "../support/radio_pair.ts";

export interface Transfer extends RadioPairOptions {
  bytes: number;
}

/** In bits a second, from the link being up until the receiver holds the last byte. */
export type Goodput = number | "link lost";

const LONGEST_TRANSFER_SECONDS = 900;

/** Measures one transfer between Dire Wolf's own stacks, in real time. */
export async function direWolfGoodput(transfer: Transfer): Promise<Goodput> {
  const data = payload(transfer.bytes);
  await using pair = await RadioPair.start(transfer);
  using sender = await AgwClient.register(pair.a.agwPort, "N0AAA");
  using receiver = await AgwClient.register(pair.b.agwPort, "N0BBB");
  try {
    await sender.connect("N0BBB");
    const start = performance.now();
    sender.write(data);
    // The receiver may never hear that the sender has given up.
    const received = await Promise.race([
      receiver.read(data.length, LONGEST_TRANSFER_SECONDS),
      sender.ended(LONGEST_TRANSFER_SECONDS).then((notice) =>
        Promise.reject(new LinkEnded(notice))
      ),
    ]);
    const seconds = (performance.now() - start) / 1000;
    assert.deepEqual(received, data);
    return 8 * data.length / seconds;
  } catch (error) {
    if (error instanceof LinkEnded) return "link lost";
    throw error;
  }
}
