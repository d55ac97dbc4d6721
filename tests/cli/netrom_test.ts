import assert from "node:assert/strict";
import { isReceived, Station } from "@ax25/ax";
import { ax, startAx } from "../support/command.ts";
import { reservePort } from "../support/reserved_port.ts";
import { startSkippingAx } from "../support/skipping_clock.ts";
import { tempFolder } from "../support/temp.ts";
import { until } from "../support/until.ts";

/** A script's node, and the station file of a neighbour. */
async function besideNode() {
  await using stack = new AsyncDisposableStack();
  const [ours, theirs] = [reservePort(), reservePort()];
  const url = (to: number, local: number) =>
    `axudp://127.0.0.1:${to}?local=127.0.0.1:${local}&quality=200`;
  const ports = { link: url(theirs, ours) };
  const node = stack.use(await Station.open({ call: "N0PEER-1", alias: "PEER", ports }));
  const heard: string[] = [];
  node.router.on(isReceived, ({ dest }) => heard.push(`${dest}`));
  const folder = stack.use(tempFolder());
  const write = (more: string) =>
    folder.file(
      "station.yaml",
      `call: N0CALL-1\ndata: ./data\nports:\n  link: ${url(ours, theirs)}\n${more}\n`,
    );
  /** Once the neighbour has exited, waits until all that it sent has been heard. */
  const drain = async () => {
    await using last = await Station.open({ call: "N0LAST", ports: { link: url(ours, theirs) } });
    await last.sendUI("END", "");
    await until(() => heard.includes("END"));
  };
  return Object.assign(stack.move(), { node, heard, write, drain });
}

Deno.test("ax serve is a node, and a reload renames it without dropping a circuit", async () => {
  await using rig = await besideNode();
  const { node, write } = rig;
  await using serve = startAx(["serve", "--config", write("alias: HILL\napps: [echo]")]);
  await until(() => node.netrom?.node("HILL"));
  const circuit = await node.connect("HILL");
  await serve.shows(/NET.ROM from N0PEER-1: N0PEER-1 connected to N0CALL-1/);
  write("alias: DALE\napps: [echo]\nnetrom: { window: 2, timeout: 1m }");
  serve.kill("SIGHUP");
  await serve.shows(/reloaded: .*changed the alias and NET.ROM settings/);
  for (const each of [circuit, await node.connect("DALE", { port: "link" })]) {
    await each.writeLine("Hi");
    assert.equal(await each.readLine(), "Hi");
  }
  await node.connect("N0CALL-1");
  assert.deepEqual(node.netrom?.circuits.map(({ window }) => window), [10, 2]);
  serve.kill("SIGTERM");
  assert.deepEqual([await circuit.closed, await serve.exited], ["remote", 0]);
});

Deno.test("of the commands on a port with a quality, only serve sends nodes", async () => {
  const commands = {
    serve: [],
    beacon: ["link", "Hi", "--every", "1h"],
    connect: ["link", "N0PEER-1"],
    digi: ["link"],
    monitor: ["link"],
  };
  await Promise.all(
    Object.entries(commands).map(async ([name, args]) => {
      await using rig = await besideNode();
      rig.node.listen((caller) => caller.closed);
      await using command = startSkippingAx([name, ...args, "--config", rig.write("alias: HILL")]);
      if (name === "digi" || name === "serve") await command.shows(/link/);
      else if (name === "monitor") {
        await until(() => (rig.node.netrom?.broadcast(), /nodes from PEER/.test(command.stdout)));
      } else await until(() => rig.heard.length > 0);
      // A node's first broadcast is due within seconds of its start.
      await command.skipMinute();
      command.kill("SIGTERM");
      await command.exited;
      await rig.drain();
      assert.equal(rig.heard.includes("NODES"), name === "serve", name);
    }),
  );
});

Deno.test("faults in the NET/ROM settings are told with their place and cure", async () => {
  await using rig = await besideNode();
  const faults = {
    "netrom: { windo: 2 }": /netrom.windo: unknown setting; did you mean "window"/,
    "netrom: { obsmin: 9 }": /obsmin is above obsinit/,
    "netrom: { routes: [{ call: N0FAR, port: hf }] }": /port: no port named "hf" has NET.ROM/,
    "apps: [{ use: echo, quality: 100 }]": /app echo has a quality but no alias/,
  };
  for (const [line, message] of Object.entries(faults)) {
    const { code, stderr } = await ax(["config", "check", rig.write(line)]);
    assert.match(stderr, message);
    assert.equal(code, 2);
  }
  assert.match((await ax(["serve", "loop:?quality=9"])).stderr, /NET.ROM node needs a callsign/);
});
