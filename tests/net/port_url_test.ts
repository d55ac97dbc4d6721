import assert from "node:assert/strict";
import { registerScheme } from "@ax25/ax";
import { parseHostPort, parsePortUrl, portLabel } from "../../lib/net/port_url.ts";

Deno.test("a bare device is serial, and anything else starts with its scheme", () => {
  const kinds = {
    "/dev/ttyUSB0?baud=57600": ["serial", "/dev/ttyUSB0"],
    "./tnc": ["serial", "./tnc"],
    "COM3": ["serial", "COM3"],
    "TCP://localhost:8001": ["tcp", "localhost:8001"],
    "file:pass.kiss": ["file", "pass.kiss"],
    "file:///tmp/pass.kiss": ["file", "/tmp/pass.kiss"],
  };
  for (const [url, expected] of Object.entries(kinds)) {
    const { scheme, target } = parsePortUrl(url);
    assert.deepEqual([scheme, target], expected);
  }
});

Deno.test("a query holds switches, spaces and any byte", () => {
  assert.deepEqual(parsePortUrl("/dev/tty?duplex&enter=KISS+ON%0D&leave=%C0%FF").query, {
    duplex: "",
    enter: "KISS ON\r",
    leave: "<0xC0><0xFF>",
  });
});

Deno.test("what is not a port is refused with the likely cure", () => {
  assert.throws(() => parsePortUrl("localhost:8001"), /write tcp:\/\/localhost:8001/);
  assert.throws(() => parsePortUrl("ttyUSB0"), /such as \/dev\/ttyUSB0/);
});

Deno.test("a host may be IPv6 and may leave its port out", () => {
  const hostOf = (target: string) => parseHostPort(parsePortUrl(`tcp://${target}`), 8001);
  assert.deepEqual(hostOf("[::1]:9/"), { hostname: "::1", port: 9 });
  assert.deepEqual(hostOf("modem"), { hostname: "modem", port: 8001 });
  for (const bad of ["", ":1", "8001", "modem:0", "modem:65536", "modem:1/path"]) {
    assert.throws(() => hostOf(bad), /needs a host and a port/);
  }
});

Deno.test("a scheme that no URL could name is refused", () => {
  for (const name of ["WS", "ws:", "w", "", "web_socket"]) {
    assert.throws(() => registerScheme(name, () => assert.fail()), /is not a scheme's name/);
  }
});

Deno.test("messages call a port by its address only if its name is the number in that", () => {
  const labels = [
    ["4", "/dev/pts/4?baud=1200", "/dev/pts/4"],
    ["4-2", "/dev/pts/4?channel=1", "/dev/pts/4 (4-2)"],
    ["1", "mqtt://broker/ax/1", "mqtt://broker/ax/1"],
    ["ttyUSB0", "/dev/ttyUSB0", "ttyUSB0"],
    ["vhf", "/dev/pts/4", "vhf"],
    ["2", "/dev/pts/4", "2"],
  ];
  for (const [name, url, label] of labels) assert.equal(portLabel(name, parsePortUrl(url)), label);
});
