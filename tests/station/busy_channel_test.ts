// Many users on one clean 1200 bit/s channel.
import assert from "node:assert/strict";
import type { Connection, Port } from "@ax25/ax";
import { airtime } from "../../lib/ax25/link/air_queue.ts";
import { payload } from "../support/payload.ts";
import { readBytes, Simulation } from "../support/simulation.ts";
import { crowd, fairness, HOUR, pump, sum } from "./crowd.ts";

for (const direction of ["download", "upload"] as const) {
  Deno.test(`eight users who ${direction} keep their links, and share the channel fairly`, async () => {
    const indexes = [];
    for (let seed = 1; seed <= 5; seed++) {
      const { shares, failures } = await crowd(8, direction, seed);
      assert.equal(failures, 0);
      assert.ok(sum(shares) > 0.5 * 150 * 3600, `${sum(shares)} bytes`);
      indexes.push(fairness(shares));
    }
    assert.ok(sum(indexes) / 5 >= 0.9, `Jain's indexes: ${indexes}`);
  });
}

Deno.test("someone who types is answered while two others download", () => {
  const simulation = new Simulation();
  return simulation.run(async () => {
    (await simulation.station("N0BBS")).listen(async (link) => {
      if (link.remote.call !== "N0KEY") return pump(link);
      for await (const line of link.lines()) await link.writeLine(line.repeat(10));
    });
    for (const call of ["N1USR", "N2USR"]) {
      readBytes(await (await simulation.station(call)).connect("N0BBS")).catch(() => {});
    }
    const keyboard = await (await simulation.station("N0KEY")).connect("N0BBS");
    const waits = [];
    for (let line = 0; line < 40; line++) {
      await simulation.sleep(7000 + 1100 * line);
      const start = simulation.clock.now();
      await keyboard.writeLine(`line ${line} `);
      assert.equal(await keyboard.readLine(), `line ${line} `.repeat(10));
      waits.push(simulation.clock.now() - start);
    }
    assert.ok(sum(waits) / waits.length < 20_000 && Math.max(...waits) < 90_000, `${waits}`);
  });
});

Deno.test("links that wait long for their turn send nothing meanwhile", () => {
  const simulation = new Simulation();
  return simulation.run(async () => {
    const bbs = await simulation.station("N0BBS", { t3: "10s" });
    const port: Port = bbs.ports.get("radio")!;
    let [longest, sent] = [0, 0];
    bbs.router.on((_frame, _port, direction) => direction === "tx", () => {
      longest = Math.max(longest, port.backlog);
      sent++;
    });
    bbs.listen(pump);
    for (let i = 0; i < 6; i++) {
      readBytes(await (await simulation.station(`N${i}USR`)).connect("N0BBS")).catch(() => {});
    }
    [longest, sent] = [0, 0];
    await simulation.sleep(HOUR / 4);
    assert.ok(longest < 15_000 && sent < HOUR / 4 / airtime(272, 1200), `${longest}, ${sent}`);
  });
});

Deno.test("a link outlasts another station's transmission of four minutes", () => {
  const simulation = new Simulation({ bitrate: 300 });
  return simulation.run(async () => {
    (await simulation.station("N0BBS")).listen((link) => link.readable.pipeTo(link.writable));
    await using link = await (await simulation.station("N0CALL")).connect("N0BBS");
    const other = await simulation.station("N0LONG");
    for (let i = 0; i < 32; i++) await other.sendUI("CQ", payload(256, i));
    await simulation.sleep(5000);
    await link.writeLine("still there?");
    assert.equal(await link.readLine(), "still there?");
  });
});

Deno.test("on a lossy channel, a link that is dropped, paused or lost holds up no other", async () => {
  for (let seed = 1; seed <= 20; seed++) {
    const simulation = new Simulation({ seed, loss: 0.1, duplication: 0.05, reordering: 0.05 });
    const file = payload(seed % 2 ? 40_000 : 6000, seed);
    await simulation.run(async () => {
      const bbs = await simulation.station("N0BBS");
      bbs.listen((link) => Promise.all([link.write(file), readBytes(link, 3000)]));
      const call = async (name: string, ax25: "auto" | "2.0" = "auto") => {
        const station = await simulation.station(name, { ax25 });
        const link = await station.connect("N0BBS");
        link.write(payload(3000)).catch(() => {});
        return { station, link };
      };
      const [quitter, vanisher, sleeper] = [
        await call("N1A"),
        await call("N1B"),
        await call("N1C"),
      ];
      const readers = [await call("N1D"), await call("N1E", "2.0")];
      const files = readers.map(({ link }) => readBytes(link, file.length));
      await simulation.sleep(seed * 3000);
      quitter.link.abort();
      await vanisher.station.ports.get("radio")!.configure({ transmit: false });
      assert.deepEqual(await Promise.all(files), [file, file], `seed ${seed}`);
      assert.deepEqual(await readBytes(sleeper.link, file.length), file, `seed ${seed}`);
    });
  }
});

/** The bytes that each of three users fetches in 20 minutes, when the first one is different. */
function sharesWith(
  serveFirst: (link: Connection) => Promise<void>,
  useFirst: (link: Connection, simulation: Simulation) => Promise<void> = async () => {},
) {
  const simulation = new Simulation();
  return simulation.run(async () => {
    const bbs = await simulation.station("N0BBS");
    bbs.listen((link) => link.remote.call === "N1USR" ? serveFirst(link) : pump(link));
    const links = [];
    for (const call of ["N1USR", "N2USR", "N3USR"]) {
      links.push(await (await simulation.station(call)).connect("N0BBS"));
      readBytes(links.at(-1)!).catch(() => {});
    }
    useFirst(links[0], simulation).catch(() => {});
    await simulation.sleep(HOUR / 3);
    return links.map((link) => link.stats.received);
  });
}

Deno.test("a link that writes in small pieces does not starve the downloads", async () => {
  const shares = await sharesWith(async (link) => {
    for (;;) await link.write(payload(400)).then(() => link.flush());
  });
  assert.ok(Math.min(shares[1], shares[2]) > 30_000, `${shares}`);
});

Deno.test("a user who types during a download keeps a fair share", async () => {
  const shares = await sharesWith(pump, async (link, simulation) => {
    for (;;) await link.writeLine("hello").then(() => simulation.sleep(20_000));
  });
  assert.ok(fairness(shares) > 0.97, `${shares}`);
});

Deno.test("an idle link beside a fast download costs it little", async () => {
  const duration = (idleLinks: number) => {
    const simulation = new Simulation({ bitrate: 9600 });
    return simulation.run(async () => {
      const bbs = await simulation.station("N0BBS", { ax25: "2.0" });
      bbs.listen((link) =>
        link.remote.call === "N0IDLE" ? link.closed : link.write(payload(50_000))
      );
      if (idleLinks > 0) await (await simulation.station("N0IDLE")).connect("N0BBS");
      const link = await (await simulation.station("N0USR")).connect("N0BBS");
      const start = simulation.clock.now();
      await readBytes(link, 50_000);
      return simulation.clock.now() - start;
    });
  };
  const ratio = await duration(1) / await duration(0);
  assert.ok(ratio < 1.15, `${ratio}`);
});
