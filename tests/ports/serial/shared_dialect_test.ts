import assert from "node:assert/strict";
import { isReceived, Station } from "@ax25/ax";
import { tempFolder } from "../../support/temp.ts";
import { until } from "../../support/until.ts";

Deno.test("a guest inherits a polled line with ACKMODE, and goes on when it is left alone", async () => {
  using folder = tempFolder();
  const path = folder.file("line");
  await using tnc = await Station.open({
    call: "N0TNC",
    ports: { a: `pty:${path}?slave&checksum`, b: `pty:${path}?slave&checksum&channel=1` },
  });
  await using holder = await Station.open({ ports: { a: `${path}?polled&checksum&ackmode` } });
  const said: string[] = [];
  await using guest = await Station.open({
    call: "N0CALL",
    // Only an echo can empty so slow a queue in time.
    ports: { b: `${path}?channel=1&bitrate=50&acktimeout=10m&checksum=smack` },
    onEvent: ({ message }) => said.push(message),
  });
  const heard: string[] = [];
  for (const each of [tnc, guest]) {
    each.router.on(isReceived, ({ text }) => heard.push(text.trim()));
  }
  const exchange = async (text: string) => {
    await guest.sendUI("TEST", text.padEnd(1000));
    await until(() => guest.ports.get("b")!.backlog === 0);
    await tnc.sendUI("TEST", `re ${text}`, { port: "b" });
    await until(() => heard.includes(`re ${text}`));
  };
  await exchange("shared");
  await holder.close();
  await exchange("alone");
  assert.deepEqual(heard, ["shared", "re shared", "alone", "re alone"]);
  assert.match(said.join("\n"), /^.*holds the device with checksum=bpq.*$/);
});
