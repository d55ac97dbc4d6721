import assert from "node:assert/strict";
import { entryPoints, SNAPSHOT, surface } from "./surface.ts";

Deno.test("every export, flag and key that was promised is there, and none is new", async () => {
  const promised = new Set(Deno.readTextFileSync(SNAPSHOT).trimEnd().split("\n"));
  const offered = new Set(await surface());
  assert.deepEqual([...promised.difference(offered)], [], "programs may rely on these");
  assert.deepEqual(
    [...offered.difference(promised)],
    [],
    'if these are to be kept for good, run "deno task promises"',
  );
});

Deno.test("every export has a comment, and every function and class stands in an example", async () => {
  const symbols = (await entryPoints()).flatMap(([, symbols]) => symbols);
  const commentOf = ({ declarations }: typeof symbols[number]) => declarations[0].jsDoc?.doc ?? "";
  assert.deepEqual(symbols.filter((each) => !commentOf(each)).map(({ name }) => name), []);

  const examples = symbols.flatMap((each) => commentOf(each).match(/```ts[^]*?```/g) ?? []).join();
  const unshown = symbols.filter(({ name, declarations: [{ kind }] }) =>
    kind !== "interface" && kind !== "typeAlias" && !new RegExp(`\\b${name}\\b`).test(examples)
  );
  assert.deepEqual(unshown.map(({ name }) => name), []);
});
