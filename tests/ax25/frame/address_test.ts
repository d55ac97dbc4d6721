import assert from "node:assert/strict";
import { Address } from "../../../lib/ax25/frame/address.ts";
import { parsePath } from "../../../lib/ax25/frame/path.ts";

Deno.test("an address is read in either case, and SSID 0 is not written", () => {
  const { call, ssid } = Address.parse(" n0call-15 ");
  assert.deepEqual([call, ssid], ["N0CALL", 15]);
  assert.equal(`${Address.parse("N0CALL-0")}`, "N0CALL");
  assert.equal(JSON.stringify(Address.parse("n0call").withSsid(3)), '"N0CALL-3"');
});

Deno.test("a bad address is refused with the reason", () => {
  const reasons = {
    "": /empty/,
    "-1": /empty/,
    "N0CALLX": /at most 6 characters, not 7/,
    "N0/P": /only letters and digits, not "\/"/,
    "N0ß": /only letters and digits, not "ß"/,
    "N0\x1b": /not "<0x1b>"/,
    "N0CALL-16": /SSID must be from 0 to 15/,
    "N0CALL-": /SSID/,
    "N0CALL-A": /SSID/,
    "N0CALL-1-2": /SSID/,
  };
  for (const [text, message] of Object.entries(reasons)) {
    assert.throws(() => Address.parse(text), { name: "UsageError", message });
  }
});

Deno.test("addresses are equal only when callsign and SSID both are", () => {
  const address = Address.parse("N0AX-1");
  assert(address.equals(Address.parse("n0ax-01")));
  assert(!address.equals(Address.parse("N0AX")));
  assert(!address.equals(Address.lenient("n0ax-1")));
  assert(!address.equals(Address.lenient("N0AX-1", 0)), "a hyphen within the six characters");
});

Deno.test("a name that may not be sent is kept for show, and made safe to print", () => {
  for (const name of ["qAR", "N0CALL-AB", "T2EXAMPLE", ""]) {
    const address = Address.lenient(name);
    assert.deepEqual([`${address}`, address.legal], [name, false]);
    assert.throws(() => Address.parse(address), { name: "UsageError" });
  }
  assert.equal(`${Address.lenient("\x1bA>,:*", 2)}`, "?A????-2");
});

Deno.test("a star in a path marks that hop and all before it as used", () => {
  for (const path of ["n0dig,N1DIG*, WIDE2-1", ["N0DIG", "N1DIG*", Address.parse("WIDE2-1")]]) {
    assert.deepEqual(
      parsePath(path).map(({ address, repeated }) => [`${address}`, repeated]),
      [["N0DIG", true], ["N1DIG", true], ["WIDE2-1", false]],
    );
  }
  assert.deepEqual(parsePath(""), []);
});

Deno.test("a path has at most eight digipeaters", () => {
  assert.equal(parsePath("A B C D E F G H").length, 8);
  assert.throws(() => parsePath("A B C D E F G H I"), /at most 8 digipeaters, not 9/);
});
