import assert from "node:assert/strict";
import { type Connection, hasDest } from "@ax25/ax";
import { echo } from "@ax25/ax/apps";
import { ROOT, Running, startAx } from "../../support/command.ts";
import { ask, startLinBpq } from "../../support/linbpq.ts";
import { reservePort } from "../../support/reserved_port.ts";
import { readBytes } from "../../support/simulation.ts";
import { tempFolder } from "../../support/temp.ts";
import { until } from "../../support/until.ts";
import { kissHub } from "../../support/visit.ts";
import { Agw } from "./agw.ts";
import { HostMode } from "./polling.ts";
import { replayTest, type Rig } from "./rig.ts";

/** `ax serve` as N0AX with a server on each of these TCP ports, and N0BBS on its channel. */
async function serve(rig: Rig, server: string, ports: number[], settings = {}) {
  const hub = rig.use(await kissHub());
  const vhf = { url: hub.url, ...settings };
  const station = { call: "N0AX", id: false, ports: { vhf }, listen: { [server]: ports } };
  const file = rig.use(tempFolder()).file("station.yaml", JSON.stringify(station));
  const command = rig.use(startAx(["serve", "--config", file]));
  const bbs = await rig.station({ call: "N0BBS", ports: { vhf: hub.url } });
  for (const port of ports) await command.shows(new RegExp(`listening on \\S+:${port}`));
  await until(() => hub.clients.size === 2);
  return { command, bbs };
}

replayTest(
  "LinBPQ's Tracker drivers take a call and make one in host mode",
  { recording: "host_mode", realTime: true },
  async (rig) => {
    // One driver answers calls on a single channel, and the other only makes them.
    const drivers = ["SCSTRACKER", "TRKMULTI"];
    const ports = drivers.map(() => reservePort());
    const { command, bbs } = await serve(rig, "wa8ded", ports);
    bbs.addApp(echo);
    const folder = rig.use(tempFolder());
    for (const [index, driver] of drivers.entries()) {
      await rig.wire(
        driver,
        HostMode,
        await rig.dial(ports[index]),
        () => rig.pty(folder.file(driver)),
      );
    }
    const lines = drivers.flatMap((driver, index) => [
      ...["PORT", "ID=Host", `DRIVER=${driver}`, `COMPORT=${folder.file(driver)}`, "SPEED=38400"],
      ...[`PORTCALL=N0BPQ-${index + 1}`, "CONFIG", ...index ? ["PACKETCHANNELS 4"] : [], "ENDPORT"],
    ]);
    await rig.whenRecording(async () => rig.use(await startLinBpq({ lines })));
    await rig.play(async () => {
      await rig.whenRecording(() => rig.sleep(5000));
      // Calls go unanswered until the driver has set its callsign.
      const user = await bbs.connect("N0BPQ-1", { call: "N0USER" });
      await ask(user, "C 2 N0BBS", /Connected to N0BBS/);
      const data = Uint8Array.from({ length: 300 }, (_, index) => index);
      await user.write(data);
      assert.deepEqual(await readBytes(user, data.length), data);
      await user.close();
      await command.shows(/disconnected from N0BBS/);
    });
  },
);

replayTest(
  "pyham_pe starts up, monitors, calls and is called through the AGW server",
  { recording: "pyham_pe", realTime: true, needs: { programs: ["python3"], env: ["PYHAM_PE"] } },
  async (rig) => {
    const port = reservePort();
    const { bbs } = await serve(rig, "agw", [port], { t1: "1s", retries: 3, ax25: "2.0" });
    bbs.router.on(hasDest("CQ"), ({ text, via }) => bbs.sendUI("QST", `${text} ${via[0].address}`));
    const called = Promise.withResolvers<Connection>();
    bbs.listen(async (caller) => {
      called.resolve(caller);
      await caller.write(`you said ${await caller.readLine()}`);
    });
    let python: Running;
    await rig.wire("agw", Agw, await rig.dial(port), () => {
      const relay = reservePort();
      const script = [`${ROOT}tests/interop/pyham_pe_client.py`, `${relay}`];
      const env = { PYTHONPATH: Deno.env.get("PYHAM_PE")!, PYTHONDONTWRITEBYTECODE: "1" };
      return rig.accept(relay, () => python = rig.use(new Running("python3", script, { env })));
    });
    await rig.play(async () => {
      await (await called.promise).closed;
      await using link = await bbs.connect("N0PY");
      assert.equal(await link.readLine(), "from\0python");
      await link.write("bye");
      assert.equal(await link.closed, "remote");
      await rig.whenRecording(async () => assert.equal(await python.exited, 0, python.stderr));
    });
  },
);
