import assert from "node:assert/strict";
import { toByteString } from "../../../lib/base/text_encoding.ts";
import { payload } from "../../support/payload.ts";
import { readBytes } from "../../support/simulation.ts";
import { LOSSY, type Rig, testsOf } from "../rig.ts";

const test = testsOf("wa8ded");

/** A host whose replies read as the code, a space and the rest. */
async function hostOf(rig: Rig) {
  const program = rig.join();
  assert.equal(await program.ask("\x11\x18\x1bJHOST1\r", /\n/), "* JHOST1\r\n");
  const request = async (channel: number, kind: number, text: string) => {
    program.write(String.fromCharCode(channel, kind, text.length - 1) + text);
    const [number, code] = [...await program.take(2)].map((byte) => byte.charCodeAt(0));
    assert.equal(number, channel);
    if (code === 0) return "0";
    if (code < 6) return `${code} ${(await program.take(/\0/)).slice(0, -1)}`;
    return `${code} ${await program.take((await program.take(1)).charCodeAt(0) + 1)}`;
  };
  const command = (channel: number, text: string) => request(channel, 1, text);
  const poll = async (channel: number) => {
    for (let tries = 0; tries < 5000; tries++, await rig.simulation.sleep(500)) {
      const reply = await command(channel, "G");
      if (reply !== "0") return reply;
    }
    assert.fail("nothing came");
  };
  const data = (channel: number, text: string) => request(channel, 0, text);
  return Object.assign(program, { command, poll, data });
}

test("commands set, read back and fail in the firmware's words", async (rig) => {
  const host = await hostOf(rig);
  const dialogue: [number, string, string][] = [
    [0, "I n0call", "0"],
    [5, "I", "1 N0CALL"],
    [0, "I toolongcall", "2 INVALID CALLSIGN"],
    [0, "Y4", "0"],
    [0, "Y", "1 4 (0)"],
    [0, "Y 33", "2 INVALID VALUE"],
    [0, "L", "1 0 0"],
    [32, "L", "1 0 0 0 0 0 0"],
    [33, "L", "2 INVALID CHANNEL NUMBER"],
    [1, "C", "1 CHANNEL NOT CONNECTED"],
    [1, "D", "1 CHANNEL NOT CONNECTED"],
    [1, "@B", "1 1024"],
    [1, "@T2 150", "0"],
    [1, "@T2", "1 150"],
    [1, "!", "2 INVALID COMMAND: !"],
    [255, "G", "1 "],
    [0, "JHOST0", "0"],
  ];
  for (const [channel, text, reply] of dialogue) {
    assert.equal(await host.command(channel, text), reply, text);
  }
  assert.equal(await host.ask("\x1bI\r", /\*\r\n/), "* I\r\n* N0CALL *\r\n");
});

test("binary data crosses a lossy channel both ways, under flow control", async (rig) => {
  const host = await hostOf(rig);
  const called = rig.nextCall();
  assert.equal(await host.command(32, "C N0BBS"), "0");
  assert.equal(await host.command(32, "C N0BBS"), "2 CHANNEL ALREADY CONNECTED");
  assert.equal(await host.command(2, "C N0BBS"), "2 STATION ALREADY CONNECTED");
  const [up, down] = [toByteString(payload(40_000, 1)), payload(70_000, 2)];
  const arrived = called.then((far) => readBytes(far, up.length));
  let refusals = 0;
  for (let at = 0; at < up.length;) {
    const reply = await host.data(32, up.slice(at, at + 256));
    if (reply === "0") at += 256;
    else {
      assert.equal(reply, "2 TNC BUSY - LINE IGNORED");
      if (refusals++ === 0) assert.equal(await host.command(0, "@B"), "1 0");
      await rig.simulation.sleep(5000);
    }
  }
  assert(refusals > 0);
  assert.equal(toByteString(await arrived), up);

  const far = await called;
  far.write(down).then(() => far.close());
  await rig.simulation.sleep(600_000);
  assert(far.stats.pending > 0, "a host that does not poll holds the sender back");
  assert.equal(await host.command(32, "L"), "1 1 63 0 0 0 4");
  assert.equal(await host.poll(32), "3 (32) CONNECTED to N0BBS");
  let got = "";
  while (got.length < down.length) got += (await host.poll(32)).replace(/^7 /, "");
  assert.equal(got, toByteString(down));
  assert.equal(await host.poll(32), "3 (32) DISCONNECTED fm N0BBS");
}, { channel: LOSSY });

test("calls are taken up to the limit, and end when the host vanishes", async (rig) => {
  const host = await hostOf(rig);
  for (const text of ["MN", "Y 1", "U 1 Hello"]) await host.command(0, text);
  const far = await rig.bbs.connect("N0CALL");
  assert.equal(await far.readLine(), "Hello");
  await far.write("hi");
  await assert.rejects(rig.bbs.connect("N0CALL", { call: "N0TWO" }), /refused/);
  await far.flush();
  assert.equal(await host.command(255, "G"), "1 \x01\x02");
  assert.equal(await host.poll(0), "3 CONNECT REQUEST fm N0TWO");
  assert.equal(await host.command(1, "G0"), "7 hi");
  assert.equal(await host.command(1, "G1"), "3 (1) CONNECTED to N0BBS");
  await host.data(1, "last\r");
  host.leave();
  assert.equal(await far.readLine(), "last");
  assert.equal(await far.closed, "remote");
}, { settings: { call: "N0CALL" } });

test("a call that fails says how", async (rig) => {
  const host = await hostOf(rig);
  await host.command(1, "C N0BBS");
  assert.equal(await host.poll(1), "3 (1) BUSY fm N0BBS");
  await host.command(1, "C radio:N0NONE N0DIG");
  assert.equal(await host.command(1, "L"), "1 0 0 0 0 0 1");
  assert.equal(await host.poll(1), "3 (1) LINK FAILURE with N0NONE via N0DIG");
});

test("channel 0 monitors and sends UI frames", async (rig) => {
  const host = await hostOf(rig);
  await host.command(0, "M IUS -N0BAD");
  await rig.bbs.sendUI("ID", "no", { call: "N0BAD" });
  await rig.bbs.sendUI("ID", "\0\xff", { via: "N0DIG*,WIDE2-1" });
  assert.equal(await host.poll(0), "5 fm N0BBS to ID via N0DIG* WIDE2-1 ctl UI^ pid F0");
  assert.equal(await host.command(0, "G"), "6 \0\xc3\xbf");
  await host.command(0, "C MAIL N0DIG");
  await host.data(0, "For you");
  assert.equal(await host.poll(0), "5 fm N0AX to MAIL via N0DIG ctl UI^ pid F0");
  assert.equal(await host.poll(0), "6 For you");
});

test("a host finds its place again, from a broken request or from terminal mode", async (rig) => {
  const [host, fresh] = [await hostOf(rig), rig.join()];
  host.write("\x01\x00\xff");
  for (
    const [program, count, reply] of [[host, 256, "\x01\0"], [fresh, 5, ""], [host, 5, ""]] as const
  ) {
    for (let sent = 0; sent < count; sent++, await rig.simulation.sleep(60_000)) {
      assert.equal(program.got, "");
      program.write("\x01");
    }
    assert.equal(await program.take(/\0/), reply || "\x01\x02INVALID COMMAND\0");
  }
  assert.equal(await fresh.ask("\0\x01\0G", /\0\0/), "\0\0");
});
