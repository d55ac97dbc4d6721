import assert from "node:assert/strict";
import { suggest } from "../../lib/base/spelling.ts";

const KNOWN = ["baud", "bitrate", "txdelay"];

Deno.test("a slip of the fingers gets the nearest word", () => {
  assert.equal(suggest("buad", KNOWN), 'did you mean "baud"?');
  assert.equal(suggest("TX_DELAY", KNOWN), 'did you mean "txdelay"?');
});

Deno.test("a word that is near nothing gets all the choices", () => {
  assert.equal(suggest("colour", KNOWN), "the choices are baud, bitrate, txdelay");
  assert.equal(suggest("colour", []), "there are none");
});
