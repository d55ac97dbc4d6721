import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import type { Station } from "@ax25/ax";
import { IsLineSplitter } from "../../../lib/protocols/aprs/aprs_is.ts";
import { igateSchema } from "../../../lib/features/igate/descriptor.ts";
import { Condition } from "../../../lib/base/condition.ts";
import { validate } from "../../../lib/base/schema.ts";
import { Igate } from "../../../lib/features/igate/service.ts";
import { type RelayRig, relayTest } from "../relay_rig.ts";

/** One connection, with the test as the server. Bytes are spelt in Latin-1. */
class Socket {
  written = "";
  closed = false;
  #unread = Buffer.alloc(0);
  readonly #condition = new Condition();

  say(line: string) {
    this.#unread = Buffer.concat([this.#unread, Buffer.from(`${line}\r\n`, "latin1")]);
    this.#condition.changed();
  }
  async read(buffer: Uint8Array) {
    await this.#condition.until(() => this.closed || this.#unread.length > 0);
    const count = this.#unread.copy(buffer);
    this.#unread = this.#unread.subarray(count);
    return count || null;
  }
  write(bytes: Uint8Array) {
    this.written += Buffer.from(bytes).toString("latin1");
    return Promise.resolve(bytes.length);
  }
  close() {
    this.closed = true;
    this.#condition.changed();
  }
  take() {
    const lines = this.written.split("\r\n").slice(0, -1);
    this.written = "";
    return lines;
  }
}

function gateOn(station: Station, written: object = {}) {
  const [sockets, log] = [[] as Socket[], [] as string[]];
  const settings = validate(igateSchema, { server: "127.0.0.1:1", passcode: 123, ...written });
  const dial = () => Promise.resolve(sockets[sockets.push(new Socket()) - 1]);
  const gate = new Igate(station, settings, (line) => log.push(line), dial);
  return { sockets, log, [Symbol.asyncDispose]: () => gate.close() };
}

/** An iGate that has logged in. `offer` gives what goes on the air for a line from the server. */
async function loggedIn({ station, clock, sent }: RelayRig, written: object = {}) {
  const gate = gateOn(station, written);
  const [server] = gate.sockets;
  const offer = async (line: string) => {
    gate.sockets.at(-1)!.say(line);
    await clock.advance("10ms");
    return sent();
  };
  await offer("# logresp N0DIG verified, server TEST");
  return { ...gate, server, offer, opening: server.take() };
}

const VHF = { vhf: { exclude: ["N0BAD"] } };
const latin1 = (text: string) => Uint8Array.from(Buffer.from(text, "latin1"));
const message = (to: string, text = "Hi{1", from = "N0NET", path = "TCPIP*,qAC,TEST") =>
  `${from}>APRS,${path}::${to.padEnd(9)}:${text}`;

relayTest(
  "an iGate passes frames to the internet by the rules, byte for byte",
  VHF,
  async (rig) => {
    await using gate = await loggedIn(rig, {
      serverfilter: "m/50  t/m",
      filter: "not src N0SHY",
    });
    assert.match(gate.opening.join(), /^user N0DIG pass 123 vers ax \S+ filter m\/50 t\/m$/);
    const cases: [Parameters<RelayRig["hear"]>[1], string?][] = [
      [{ via: "N0ONE*,WIDE2-1", info: ">hi" }, "N0CAR>APRS,N0ONE*,WIDE2-1,qAO,N0DIG:>hi"],
      [{ via: "N0ONE*,WIDE2-1", info: ">hi" }, "N0CAR>APRS,N0ONE*,WIDE2-1,qAO,N0DIG:>hi"],
      [{ info: latin1(">\0\xb0\x1c  ") }, "N0CAR>APRS,qAO,N0DIG:>\0\xb0\x1c  "],
      [{ info: ">one\rN0FAKE>APRS:>two" }, "N0CAR>APRS,qAO,N0DIG:>one"],
      [{ info: ">one\n#filter r/0/0/9" }, "N0CAR>APRS,qAO,N0DIG:>one"],
      [{ info: "}N0IN>APRS,N0CAR*:>in" }, "N0IN>APRS,N0CAR*,qAO,N0DIG:>in"],
      ...["TCPIP*", "TCPXX*", "WIDE1-1,NOGATE", "RFONLY"].map((via) =>
        [{ via, info: ">x" }] as [object]
      ),
      ...[
        "",
        "\r>x",
        "?APRS?",
        "}junk",
        "}N0IN>APRS,TCPIP,N0CAR*:>x",
        "}N0IN>APRS:?WX?",
        "}N0IN>APRS,qAR,N0X:>x",
        ">".repeat(500),
      ]
        .map((info) => [{ info }] as [object]),
      [{ pid: 0xcf, info: ">x" }],
      [{ type: "I", ns: 0, nr: 0, info: ">x" }],
      [{ src: "N0BAD", info: ">x" }],
      [{ src: "N0SHY", info: ">x" }],
    ];
    for (const [frame, line] of cases) {
      await rig.hear("vhf", frame);
      assert.deepEqual(gate.server.take(), line ? [line] : [], JSON.stringify(frame));
    }
    assert.deepEqual(await gate.offer(message("N0CAR")), []);
  },
);

relayTest(
  "only messages for stations in range go on the air, then one position",
  VHF,
  async (rig) => {
    await using gate = await loggedIn(rig, { transmit: { via: "WIDE1-1", rate: 60 } });
    const { offer } = gate;
    await rig.hear("vhf", { via: "N0ONE,WIDE1*", info: ">here" });
    await rig.hear("vhf", { src: "N0FAR", via: "N0ONE,N0TWO*", info: ">far" });
    await rig.hear("vhf", { src: "N0BOTH", info: ">both" });
    assert.equal(gate.server.take()[2], "N0BOTH>APRS,qAR,N0DIG:>both");
    const position = "N0NET>APRS,TCPIP*,qAC,TEST:!4903.50N/07201.75W-";
    for (
      const line of [
        position,
        "N0BOTH>APRS,TCPIP*,qAC,TEST:>online",
        "junk",
        "# comment",
        ...["N0FAR", "N0NONE", "N0CAR-1", "N0BOTH", "BLN1"].map((to) => message(to)),
        ...["TCPXX*,qAX,TEST", "NOGATE,qAR,N0X", "RFONLY,qAR,N0X"].map((path) =>
          message("N0CAR", "x", "N0NET", path)
        ),
        ...["N0FAR", "N0BAD"].map((from) => message("N0CAR", "x", from, "qAR,N0X")),
        message("N0CAR", "x".repeat(300)),
      ]
    ) assert.deepEqual(await offer(line), [], line);

    const wrapped = "vhf N0DIG>APZAX,WIDE1-1:}N0NET>APRS,TCPIP,N0DIG*:";
    assert.deepEqual(await offer(message("N0CAR")), [`${wrapped}:N0CAR    :Hi{1`]);
    assert.deepEqual(await offer(message("N0CAR")), []);
    assert.deepEqual(await offer(position), [`${wrapped}!4903.50N/07201.75W-`]);
    assert.deepEqual(await offer(`${position}again`), []);
    assert.equal((await offer(message("N0CAR", "ack7", "WHO-IS"))).length, 1);
    await rig.hear("vhf", {
      src: "N0GATE",
      info: `}${message("N0CAR", "Hi{2", "N0NET", "TCPIP,N0GATE*")}`,
    });
    assert.deepEqual(await offer(message("N0CAR", "Hi{2")), []);
    for (let minute = 0; minute < 31; minute++) {
      await rig.clock.advance("1m").then(() => offer("# alive"));
    }
    assert.deepEqual([await offer(message("N0CAR", "late")), gate.sockets.length], [[], 1]);
  },
);

relayTest("a flood of messages is held to 6 a minute and 18 in five", VHF, async (rig) => {
  await using gate = await loggedIn(rig, { transmit: true });
  await rig.hear("vhf", { info: ">here" });
  const counts: number[] = [];
  for (let minute = 0; minute < 6; minute++) {
    const flood = Array.from({ length: 50 }, (_, n) => message("N0CAR", `${minute} ${n}`));
    counts.push((await gate.offer(flood.join("\r\n"))).length);
    await rig.clock.advance("61s");
  }
  assert.deepEqual(counts, [6, 6, 6, 0, 0, 6]);
  assert.equal(gate.log.filter((line) => line.includes("over the rate")).length, 6);
});

relayTest("nothing is gated before a verified login, or kept for later", VHF, async (rig) => {
  await using gate = gateOn(rig.station, { transmit: true });
  await rig.hear("vhf", { info: ">early" });
  const [server] = gate.sockets;
  server.say("# logresp N0DIG unverified, server TEST");
  await rig.hear("vhf", { info: ">late" });
  server.say(message("N0CAR"));
  await rig.clock.advance("1s");
  assert.deepEqual([server.take().length, rig.sent()], [1, []]);
  assert.match(gate.log.join(), /has not verified N0DIG.*check the passcode/);
});

relayTest(
  "an iGate keeps alive, beacons, and comes back after silence with back-off",
  VHF,
  async (rig) => {
    await using gate = await loggedIn(rig, {
      call: "N0DIG-10",
      beacon: { status: "gate", every: "3m" },
    });
    const beacon = "N0DIG-10>APZAX,TCPIP*:>gate";
    assert.deepEqual(gate.opening.slice(1), [beacon]);
    await rig.clock.advance("100s");
    await gate.offer("# alive");
    await rig.clock.advance("100s");
    assert.deepEqual(gate.server.take(), ["#", beacon]);
    await rig.clock.advance("30m");
    assert.match(gate.log[1], /^lost 127.0.0.1:1: it has been silent for 2m/);
    assert.match(gate.log[2], /it has not answered the login for 30s/);
    const waits = gate.log.slice(1, 11).map((line) => /again in (\w+)/.exec(line)?.[1]);
    assert.equal(waits.join(), "2s,4s,8s,16s,32s,64s,128s,256s,5m,5m");
    assert(gate.sockets.slice(0, -1).every(({ closed }) => closed));
  },
);

Deno.test("lines survive any chunking, and one that is too long is skipped whole", () => {
  const stream = latin1(`one\r\n${"x".repeat(511)}\r\n\r\n${"y".repeat(510)}\nt\0wo\r\nunfinished`);
  for (const size of [1, 7, 512, 4096]) {
    const [splitter, lines] = [new IsLineSplitter(), [] as Uint8Array[]];
    for (let at = 0; at < stream.length; at += size) {
      lines.push(...splitter.push(stream.subarray(at, at + size)));
    }
    assert.deepEqual(lines, ["one", "y".repeat(510), "t\0wo"].map(latin1));
  }
});
