import assert from "node:assert/strict";
import { hasDest, Station } from "@ax25/ax";
import { serveAgw } from "../support/agw_server.ts";
import { jsonLines, ROOT, Running } from "../support/command.ts";
import { testWith } from "../support/needs.ts";
import { RadioPair } from "../support/radio_pair.ts";
import { until } from "../support/until.ts";

testWith(
  { programs: ["python3", "direwolf"], env: ["PYHAM_PE"] },
  "pyham_pe starts up, monitors, calls and is called through the server",
  async () => {
    await using pair = await RadioPair.start({
      config: ["TXDELAY 10", "PERSIST 255", "SLOTTIME 1"],
    });
    const port = `${pair.a.kissUrl}?bitrate=9600&t1=1s&retries=3&ax25=2.0`;
    await using server = await serveAgw([port, "--call", "N0AX"]);
    const radio = `${pair.b.kissUrl}?bitrate=9600`;
    await using bbs = await Station.open({ call: "N0BBS", ports: { radio } });
    bbs.router.on(hasDest("CQ"), ({ text, via }) => bbs.sendUI("QST", `${text} ${via[0].address}`));
    bbs.listen(async (caller) => await caller.write(`you said ${await caller.readLine()}`));

    const script = [`${ROOT}tests/interop/pyham_pe_client.py`, server.address.split(":")[1]];
    const env = { PYTHONPATH: Deno.env.get("PYHAM_PE")!, PYTHONDONTWRITEBYTECODE: "1" };
    await using python = new Running("python3", script, { env });
    await python.shows(/"ended"/);
    await until(() => bbs.connections.length === 0);
    await using link = await bbs.connect("N0PY");
    assert.equal(await link.readLine(), "from\0python");
    await link.write("bye");
    assert.equal(await link.closed, "remote");

    assert.deepEqual([await python.exited, python.stderr], [0, ""]);
    const [[, version, ports, window], ...events] = jsonLines(python.stdout);
    assert.deepEqual([version, ports.length, window], [[2005, 127], 1, 7]);
    assert.deepEqual(events, [
      ["registered", "N0PY", true],
      ["own", "N0PY", "hello"],
      ["unproto", 0, "N0BBS", "QST", "hello N0DIG"],
      ["heard", "N0BBS", true],
      ["connected", "N0PY", "N0BBS", false],
      ["data", 240, "you said from\0python"],
      ["ended", "DISCONNECTED"],
      ["connected", "N0BBS", "N0PY", true],
      ["data", 240, "bye"],
      ["ended", "DISCONNECTED"],
      ["ended", "TIMEDOUT"],
    ]);
  },
);
