// Tries blocks one after another, in a network of its own, and prints those that fail. Lanes share
// the work by claiming each block with a folder.
import { networkInterfaces } from "node:os";
import assert from "node:assert/strict";
import type { Block } from "./pages.ts";
import { RULES } from "./rules.ts";

const [shared] = Deno.args;
const blocks: Block[] = JSON.parse(Deno.readTextFileSync(`${shared}/blocks.json`));
assert.deepEqual(Object.keys(networkInterfaces()), ["lo"], "examples need a private network");

function claim(index: number) {
  try {
    Deno.mkdirSync(`${shared}/claims/${index}`);
    return true;
  } catch (error) {
    if (error instanceof Deno.errors.AlreadyExists) return false;
    throw error;
  }
}

for (const [index, block] of blocks.entries()) {
  if (!claim(index)) continue;
  const error = await RULES[block.language](block, shared).catch((error) => `${error}`);
  console.log(JSON.stringify({ place: block.place, error }));
}
Deno.exit();
