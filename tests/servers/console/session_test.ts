import assert from "node:assert/strict";
import { withConsoles } from "./simulated.ts";

const lines = (...messages: unknown[]) =>
  messages.map((each) => `${JSON.stringify(each)}\n`).join("");

Deno.test("a console that sends no message of ours is dropped, and the log does not quote it", () =>
  withConsoles(async ({ simulation, join, log }) => {
    const odd = [
      ...["\x1b[2J\n", lines(null), lines({ type: "view", id: {} })],
      lines({ type: "connect", id: 1, target: {} }),
      lines({ type: "sendUI", id: 1, target: { dest: "ID" }, data: "not base64" }),
    ];
    for (const text of odd) {
      join().write(text);
      await simulation.sleep(1);
      assert.equal(log.at(-1), "dropped a console: it sent something that is no console's message");
    }
  }));

Deno.test("a request that takes the number of a cancelled call still ends with its console", () =>
  withConsoles(async ({ simulation, station, join, watchers }) => {
    const program = join();
    for (const [id, next] of [{ type: "watch" }, { type: "answer", call: "N0APP" }].entries()) {
      const call = { type: "connect", id, target: { dest: `N${id}NONE` } };
      program.write(lines(call, { type: "cancel", id }, { ...next, id }));
    }
    await simulation.sleep(600_000);
    assert.equal(watchers.size, 1);
    program.leave();
    await program.dropped();
    assert.equal(watchers.size, 0);
    station.listen(() => {}, { call: "N0APP" });
  }));
