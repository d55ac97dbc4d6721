import assert from "node:assert/strict";
import { Station } from "@ax25/ax";
import { parseSettings } from "../../lib/config/settings.ts";
import { planStation } from "../../lib/config/plan.ts";
import { Outbox } from "../../lib/features/mqtt/outbox.ts";

const ports = { vhf: "tcp://localhost:8001", all: "mqtt://localhost/ax/#" };
const plan = (keys: object) =>
  Promise.try(() => planStation(parseSettings({ ports, ...keys }, ".")));

Deno.test("faults under ip are named with their cure", async () => {
  const faults: [object, RegExp][] = [
    [{ address: "44.0.0.1" }, /ip.address: .*as in 44.0.0.1\/24/],
    [{ address: "44.0.0.255/24" }, /cannot be one host's/],
    [{ address: "044.0.0.1/24" }, /not an IPv4 address/],
    [{ port: "all" }, /ip.port: port all only receives/],
    [{ tun: false }, /needs a slip line/],
    [{ tun: "a/b" }, /ip.tun: a device's name/],
    [{ slip: { device: "/dev/ttyS0" } }, /an address of its own/],
    ...["tcp://localhost:8001", "pty:/tmp/slip", "serial:/dev/ttyS0", " TCP://host:1"]
      .map((device): [object, RegExp] => [{ slip: { device } }, /ip.slip.device: .* takes no URL/]),
    [{ slip: { device: "/dev/serial/by-path/pci-0000:00:14.0" } }, /an address of its own/],
    [{ routes: [{ to: "44.1.0.1/16" }] }, /did you mean 44.1.0.0\/16/],
    [{ routes: [{ to: "default" }] }, /needs a gateway or a call/],
    [{ routes: [{ to: "44.1.0.1", port: "vfh" }] }, /ip.routes.0.port: no port is named/],
    [{}, /nothing is sent without a call/],
  ];
  for (const [ip, message] of faults) {
    await assert.rejects(plan({ ip: { address: "44.0.0.1/24", ...ip } }), message);
  }
});

Deno.test("faults under mqtt and in its URLs are named, and repeat no password", async () => {
  const url = "mqtt://localhost";
  const faults: [unknown, RegExp][] = [
    ["localhost", /must start with mqtt:/],
    [`${url}/ax/#`, /takes no # or \+/],
    ["mqtt://me:secret@localhost", /^(?!.*secret).*use user and password/],
    [{ url, ca: "ca.pem" }, /write mqtts:/],
    [{ url, site: "a/b" }, /mqtt.site: /],
    [{ url, transmit: { ports: "all" } }, /port all only receives/],
    [url, /needs a site/],
    [{ url, site: "hill", transmit: true }, /nothing is sent without a call/],
  ];
  for (const [mqtt, message] of faults) await assert.rejects(plan({ mqtt }), message);
  await assert.rejects(Station.open({ ports: { url } }), /needs a topic/);
  await assert.rejects(Station.open({ ports: { url: `${url}/#/ax` } }), /# comes last/);
});

Deno.test("a message waits until it is confirmed, and is sent again after a break", () => {
  const outbox = new Outbox(3);
  for (const topic of "abcd") outbox.add({ topic, payload: new Uint8Array(1) });
  const taken = [outbox.take(), outbox.take(), outbox.take(), outbox.take()];
  assert.deepEqual(taken.map((each) => each?.[1].topic), ["b", "c", "d", undefined]);
  outbox.confirm(taken[1]![0]);
  outbox.rewind();
  assert.deepEqual([outbox.take()?.[1].topic, outbox.take()?.[1].topic], ["b", "d"]);
  assert.deepEqual([outbox.length, outbox.dropped], [2, 1]);
});
