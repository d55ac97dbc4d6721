import assert from "node:assert/strict";
import { parseRange } from "../../../lib/net/listening/address_ranges.ts";
import { formatPlace, parsePlace } from "../../../lib/net/listening/place.ts";
import { inRanges } from "../../../lib/net/listening/range_matcher.ts";
import { checkExposure } from "../../../lib/net/listening/settings.ts";

Deno.test("a range takes in its own addresses, however a socket writes them", () => {
  const allowed = inRanges(["192.168.1.0/24", " 10.0.0.7", "fe80::/10"].map(parseRange));
  const inside = ["192.168.1.255", "::ffff:192.168.1.1", "10.0.0.7", "fe80::1%eth0"];
  const outside = ["192.168.2.1", "10.0.0.8", "127.0.0.1", "2001:db8::1", "host", ""];
  assert.deepEqual([...inside, ...outside].filter(allowed), inside);
  assert.equal(inRanges(["::/0"])("192.0.2.1"), false);
  assert.equal(inRanges(["0.0.0.0/0"])("2001:db8::1"), false);
  for (const bad of ["", "10.0.0", "10.0.0.0/33", "::/129", "10.0.0.0/", "host", "*"]) {
    assert.throws(() => parseRange(bad), /is not an address or a range/);
  }
});

Deno.test("a place is a port on loopback, a host and port, a pty or a device", () => {
  assert.equal(formatPlace(parsePlace("8001")), "127.0.0.1:8001");
  const types = {
    "[::1]:80": "tcp",
    "a.example:1": "tcp",
    "pty:/a": "pty",
    "/dev/ttyS0": "serial",
  };
  for (const [text, type] of Object.entries(types)) {
    assert.deepEqual([parsePlace(text).type, formatPlace(parsePlace(text))], [type, text]);
  }
  for (const bad of ["", "65536", "-1", "host", "::1:80", "tcp://host:1"]) {
    assert.throws(() => parsePlace(bad), /is not a port such as 8001/);
  }
  assert.throws(() => parsePlace("pty:"), /needs a path/);
});

Deno.test("an address beyond loopback needs an allow list", () => {
  const check = (hostname: string, allow?: string[]) => () =>
    checkExposure({ hostname, port: 1 }, { allow, clients: 1 });
  for (const host of ["127.0.0.1", "127.9.9.9", "::1", "localhost"]) check(host)();
  for (const host of ["0.0.0.0", "::", "192.0.2.1", "127.0.0.1.example", "localhost.example"]) {
    assert.throws(check(host), /say which may connect/);
    assert.throws(check(host, []), /say which may connect/);
    check(host, ["192.0.2.0/24"])();
  }
});
