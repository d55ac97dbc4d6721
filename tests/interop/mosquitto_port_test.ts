import assert from "node:assert/strict";
import { isReceived, Station } from "@ax25/ax";
import { MOSQUITTO, Mosquitto } from "../support/mosquitto.ts";
import { testWith } from "../support/needs.ts";
import { until } from "../support/until.ts";

testWith(MOSQUITTO, "a frame that is too long for the broker is counted and told of", async () => {
  await using broker = await Mosquitto.start("max_packet_size 300");
  const [ports, said, heard] = [{ lan: `${broker.url}/lan` }, [] as string[], [] as string[]];
  await using peer = await Station.open({ ports });
  peer.router.on(isReceived, ({ text }) => heard.push(text));
  await using station = await Station.open({
    call: "N0CALL",
    ports,
    onEvent: ({ message }) => said.push(message),
  });
  await station.sendUI("TEST", "x".repeat(200));
  await station.sendUI("TEST", "short");
  await until(() => heard.includes("short"));
  assert.equal(station.ports.get("lan")?.stats.dropped.oversize, 1);
  assert.match(said.join(), /longer than the broker takes; lower paclen/);
});
