import assert from "node:assert/strict";
import { toBytes } from "../../../lib/base/bytes.ts";
import { systemClock } from "../../../lib/base/clock.ts";
import { Publisher } from "../../../lib/features/mqtt/publisher.ts";
import { Socket } from "../../support/socket.ts";
import { modem } from "../../support/tnc.ts";
import { until } from "../../support/until.ts";

const CONNACK_FOR_TWO = "2006000003210002";
/** A message for the client to confirm, which it does after all that it has written before. */
const [PROBE, PROBE_CONFIRMED] = ["3206000170777700", /400.7777/];

Deno.test("no more messages are left unconfirmed than the broker allows", async () => {
  using listener = modem();
  const log: string[] = [];
  const message = (topic: string) => ({ topic, payload: toBytes("x") });
  const publisher = new Publisher({ ...listener.addr, tls: false, topic: "" }, {
    ...{ clock: systemClock, clientId: "test", buffer: 100 },
    ...{ online: message("on"), offline: message("off") },
    received: () => {},
    log: (line) => void log.push(line),
  });
  for (let i = 0; i < 5; i++) publisher.publish(message("frame"));
  {
    using broker = new Socket(await listener.accept());
    await until(() => broker.text.includes("test"));
    await broker.writeHex(CONNACK_FOR_TWO);
    const online = () => /32..00026f6e(....)/.exec(broker.hex)?.[1];
    await until(() => online() !== undefined);
    await broker.writeHex(`4002${online()}`);
    await until(() => log.some((line) => line.startsWith("connected")));
    await broker.writeHex(PROBE);
    await until(() => PROBE_CONFIRMED.test(broker.hex));
    assert.equal(broker.text.match(/frame/g)?.length, 2);
  }
  await publisher.close();
});
