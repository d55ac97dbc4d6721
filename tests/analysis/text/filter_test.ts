import assert from "node:assert/strict";
import * as fc from "fast-check";
import { UsageError } from "../../../lib/base/errors.ts";
import { createFrame } from "../../../lib/ax25/frame/create.ts";
import { parseFilter } from "../../../lib/analysis/text/filter.ts";
import { passesFilter } from "../../../lib/ax25/packet.ts";
import { wildcard } from "../../../lib/base/wildcard.ts";
import { packet } from "../capture/support.ts";
import { holds } from "../../support/arbitrary.ts";

const PACKETS = {
  a: packet(createFrame({ src: "N0CALL", dest: "APRS", via: "WIDE2-1", info: "Hello there" })),
  b: packet(createFrame({ src: "N0CALL-1", dest: "N0BBS", type: "SABM" }), { dir: "tx" }),
  c: packet(createFrame({ src: "N0BBS", dest: "N0CALL-1", type: "RR", nr: 0 }), { port: "vhf" }),
  d: packet(createFrame({ src: "N0BBS", dest: "NODES", pid: 0xcf })),
  noise: packet("00"),
};

const SELECTIONS = {
  "src N0CALL": "a",
  "src n0call-0": "a",
  "src = N0CALL-*": "ab",
  "src!=N0CALL*": "cd",
  "dest==N0???": "b",
  "via WIDE*": "a",
  "call N0CALL-1,WIDE2-1": "abc",
  "type ui": "ad",
  "type U": "abd",
  "type S, SABM*": "bc",
  "pid 0xCF": "d",
  "pid cf or pid 240": "ad",
  "pid netrom": "d",
  "port v*": "c",
  "dir tx": "b",
  "direction rx": "acd",
  "text 'O TH'": "a",
  'text "h*there"': "a",
  "src N0CALL or src N0BBS and type RR": "ac",
  "(src N0CALL or src N0BBS) and type RR": "c",
  "not type UI AND not dir tx": "c",
  "!(type UI || dir tx) && call N0BBS": "c",
};
for (const [filter, expected] of Object.entries(SELECTIONS)) {
  Deno.test(`the filter ${filter} picks its frames`, () => {
    const matcher = parseFilter(filter);
    const picked = Object.entries(PACKETS).filter(([, packet]) => passesFilter(matcher, packet));
    assert.equal(picked.map(([name]) => name).join(""), expected);
  });
}

Deno.test("a mistake in a filter is named, with its column", () => {
  const mistakes = {
    "": /column 1: expected a field/,
    "scr N0CALL": /column 1: "scr" is not a field; did you mean "src"/,
    "src and": /column 5: expected a value for src, but found "and"/,
    "(type I": /column 8: expected .*"\)", but the filter ends/,
    "type I type UI": /column 8: expected "and" or "or"/,
    "type SAMB": /column 6: .*did you mean "SABM"/,
    "pid 256": /column 5: "256" is not a PID/,
    "dir up": /column 5: the direction is rx or tx/,
    "src N0/CALL": /column 5: "N0\/CALL" is not a callsign/,
    "text 'hi": /column 6: this quote is never closed/,
    ["(".repeat(10_000)]: /nested over 64 deep/,
  };
  for (const [filter, message] of Object.entries(mistakes)) {
    assert.throws(() => parseFilter(filter), message);
  }
});

Deno.test("any words either compile or are a usage error", () => {
  const word = fc.constantFrom(..."src type pid text and or not ( ) , != ' UI * & 7".split(" "));
  holds(fc.property(fc.array(word, { maxLength: 6 }), (words) => {
    try {
      assert.equal(typeof passesFilter(parseFilter(words.join(" ")), PACKETS.a), "boolean");
    } catch (error) {
      assert.ok(error instanceof UsageError, error as Error);
    }
  }));
});

Deno.test("a wildcard matches what the same regular expression does", () => {
  const of = (units: string) => fc.string({ unit: fc.constantFrom(...units), maxLength: 7 });
  holds(fc.property(of("ab*?"), of("aB*"), (pattern, text) => {
    const expression = new RegExp(`^${pattern.replaceAll("?", ".").replaceAll("*", ".*")}$`, "i");
    assert.equal(wildcard(pattern)(text), expression.test(text));
  }));
});
