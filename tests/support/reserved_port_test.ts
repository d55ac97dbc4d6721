import assert from "node:assert/strict";
import { Running } from "./command.ts";

const COUNT = 20;

Deno.test("processes that run at once never reserve the same port", async () => {
  // With no randomness, all search from the same port, so only the locks keep them apart.
  const script = `
    import { reservePort } from "${import.meta.resolve("./reserved_port.ts")}";
    Math.random = () => 0.5;
    console.log(Array.from({ length: ${COUNT} }, reservePort).join());
    await Deno.stdin.read(new Uint8Array(1));`;
  await using one = new Running(Deno.execPath(), ["eval", script]);
  await using other = new Running(Deno.execPath(), ["eval", script]);
  await Promise.all([one.shows(/\n/), other.shows(/\n/)]);
  const ports = [one, other].flatMap(({ stdout }) => stdout.split(",").map(Number));
  assert.equal(new Set(ports).size, 2 * COUNT);
  assert(ports.every((port) => port > 1023 && port < 32_768));
});
