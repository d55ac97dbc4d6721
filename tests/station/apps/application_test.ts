import assert from "node:assert/strict";
import { Application, type Connection } from "@ax25/ax";
import { quietStation, visit } from "../../support/visit.ts";

const trail: string[] = [];

class Tally extends Application<{ first: number }> {
  #count = 0;

  override async setup() {
    await new Promise((resolve) => setTimeout(resolve));
    this.#count = this.settings.first;
  }
  override onStartup(caller: Connection) {
    return caller.writeLine(`${this.name} ${this.#count++} ${this.isAdmin(caller)}`);
  }
  override async onMessage(caller: Connection, line: string) {
    trail.push(line);
    if (line === "bye") await caller.close();
    if (line === "boom") throw new Error("boom");
  }
  override onShutdown(caller: Connection) {
    trail.push(`${caller.remote} gone`);
  }
  override teardown() {
    trail.push("teardown");
  }
}

Deno.test("one instance of an Application sees every caller through", async () => {
  await using station = await quietStation();
  const app = station.addApp(Tally, { settings: { first: 7 } });
  const [a, b, c] = [visit(app, "N0BBS"), visit(app, "N1CALL", true), visit(app, "N2CALL")];
  await a.link.write("on");
  await a.link.write("x\be\r\nbye\rignored\r");
  assert.equal(await a.upTo(), "Tally 7 false\n");
  await a.served;
  await b.link.write("boom\r");
  assert.equal(await b.upTo(), "Tally 8 true\n");
  await c.link.write("two\rcut short");
  await c.link.close();
  await station.close();
  assert.deepEqual(trail, [
    ...["one", "bye", "N0BBS gone", "boom", "N1CALL gone"],
    ...["two", "cut short", "N2CALL gone", "teardown"],
  ]);
  assert.equal(station.log(), "Tally: serving N1CALL failed: boom");
});

Deno.test("onBytes gets the bytes untouched", async () => {
  await using station = await quietStation();
  const { link } = visit(station.addApp(
    class extends Application {
      override onBytes(caller: Connection, bytes: Uint8Array) {
        return caller.write(bytes.toReversed());
      }
    },
  ));
  await link.write(Uint8Array.of(0x7f, 0x0d, 0xff));
  assert.deepEqual(await link.read(), Uint8Array.of(0xff, 0x0d, 0x7f));
});

Deno.test("a setup that fails later is logged, and its callers are hung up on", async () => {
  await using station = await quietStation();
  class Broken extends Application {
    override setup() {
      return Promise.reject(new Error("no disk"));
    }
  }
  assert.equal(await visit(station.addApp(Broken)).upTo(), "");
  assert.match(station.log(), /^Broken: setup failed: no disk/);
});
