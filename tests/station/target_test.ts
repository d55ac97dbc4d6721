import assert from "node:assert/strict";
import { formatTarget, parseTarget, splitTarget } from "../../lib/station/target.ts";

Deno.test("without a test for ports, a first word is a port unless VIA follows", () => {
  const cases = [
    ["N0BBS", undefined, "N0BBS", false, ""],
    ["vhf N0BBS", "vhf", "N0BBS", false, ""],
    ["N0BBS v N0DIG N0HOP", undefined, "N0BBS", true, "N0DIG N0HOP"],
    ["vhf N0BBS VIA N0DIG", "vhf", "N0BBS", true, "N0DIG"],
    ["vhf N0BBS N0DIG", "vhf", "N0BBS", false, "N0DIG"],
    ["N0BBS via", undefined, "N0BBS", true, ""],
  ] as const;
  for (const [text, ...expected] of cases) {
    const { port, name, hasVia, digis } = splitTarget(text.split(" "));
    assert.deepEqual([port, name, hasVia, digis.join(" ")], expected, text);
  }
});

Deno.test("a TNC's target has a port by number or with a colon, and VIA is optional", () => {
  const read = (text: string) => {
    const target = parseTarget(text);
    return `${target.port} ${formatTarget(target, "via", ",")}`;
  };
  assert.equal(read(" n0bbs n0dig,n0hop "), "undefined N0BBS via N0DIG,N0HOP");
  assert.equal(read("2 n0bbs v n0dig"), "2 N0BBS via N0DIG");
  assert.equal(read("vhf:#hill"), "vhf #HILL");
  assert.equal(read("vhf: 2 N0DIG"), "vhf 2 via N0DIG");
  assert.throws(() => parseTarget("N0BBS via N0DIG*"), /takes no stars/);
  assert.throws(() => parseTarget("N0BBS A B C D E F G H I"), /at most 8 digipeaters/);
  assert.throws(() => parseTarget(""), { name: "UsageError" });
});
