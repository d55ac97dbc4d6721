import assert from "node:assert/strict";
import { createFrame, encodeFrame, Station } from "@ax25/ax";
import { ByteQueue } from "../../../lib/base/byte_queue.ts";
import { Condition } from "../../../lib/base/condition.ts";
import { KissCommand } from "../../../lib/ax25/framing/kiss.ts";
import { Client } from "../../../lib/net/listening/client.ts";
import { Channels } from "../../../lib/servers/common/channels.ts";
import { kissServer } from "../../../lib/servers/kiss/server.ts";
import { Logins } from "../../../lib/servers/common/logins.ts";
import { stationTest, Wire } from "../../station/wire.ts";

const HI = "a88aa6a84040e09c60868298986103f04869";
const kiss = (type: string, payload = HI) => `c0${type}${payload}c0`;
const sentOn = (wire: Wire) => wire.sent.splice(0).map(({ frame }) => frame.raw!.toHex());

/** A KISS server whose clients are in memory, so that it can run in virtual time. */
function serve(station: Station, ports?: string[]) {
  const lines: string[] = [];
  const server = kissServer({
    station,
    settings: {},
    channels: new Channels(station, ports),
    logins: new Logins(station.clock),
    needsLogin: () => false,
    log: (line) => lines.push(line),
  });
  const attach = () => {
    const [unread, changed, got] = [new ByteQueue(), new Condition(), new ByteQueue()];
    const client: Client = new Client(
      {
        async read(buffer) {
          await changed.until(() => unread.length > 0, client.signal);
          const bytes = unread.take(buffer.length);
          buffer.set(bytes);
          return bytes.length;
        },
        write: (bytes) => (got.push(bytes), Promise.resolve(bytes.length)),
        close() {},
      },
      { name: "client", isLocal: true },
      station.clock,
    );
    const served = server.serve(client).catch((error) => error);
    const say = (hex: string) => (unread.push(Uint8Array.fromHex(hex)), changed.changed());
    return { say, unread, served, take: () => got.take().toHex(), leave: () => client.drop() };
  };
  return { attach, lines };
}

stationTest("every client gets what is heard and what the station sends", async (rig) => {
  const { clock, station, wire } = rig;
  const uhf = new Wire();
  await station.addPort("uhf", uhf);
  const { attach } = serve(station);
  const clients = [attach(), attach()];
  uhf.put({ frame: Uint8Array.fromHex(`${HI}c0db`) });
  await clock.advance("10ms");
  wire.put({ frame: new KissCommand(6, Uint8Array.of(1)) });
  wire.put({ frame: Uint8Array.of(1, 2, 3) });
  await clock.advance("10ms");
  await station.sendUI("TEST", "Hi");
  await clock.advance("10ms");
  const expected = kiss("10", `${HI}dbdcdbdd`) + kiss("00", "010203") + kiss("00");
  assert.deepEqual(clients.map((client) => client.take()), [expected, expected]);
});

stationTest(
  "a client's frame goes out byte for byte, and all but its sender see it",
  async (rig) => {
    const { clock, station, wire } = rig;
    const seen: string[] = [];
    station.router.on(
      () => true,
      (frame, port, dir) => seen.push(`${port.name} ${dir} ${frame.src}`),
    );
    const { attach } = serve(station);
    const [sender, other] = [attach(), attach()];
    // The reserved bits are clear, both C bits are set, and no control field has this value.
    const odd = "a88aa6a84040809c608682989883" + "2b";
    sender.say(kiss("00", `${odd}dbdc`));
    await clock.advance("10ms");
    assert.deepEqual(sentOn(wire), [`${odd}c0`]);
    assert.deepEqual([sender.take(), other.take()], ["", kiss("00", `${odd}dbdc`)]);
    assert.deepEqual(seen, ["vhf tx N0CALL-1"]);
  },
);

stationTest(
  "nothing but whole AX.25 frames reaches the TNC, and the log is told once",
  async (rig) => {
    const { clock, station, wire } = rig;
    const { attach, lines } = serve(station);
    const client = attach();
    const enter = new TextEncoder().encode("KISS ON\rRESTART\r").toHex();
    const others = [kiss("01", "32"), kiss("06", "16"), kiss("ff", ""), enter, kiss("00", "0102")];
    others.push(kiss("50"), kiss("00", `${HI}db00`), kiss("00", HI + "00".repeat(5000)));
    client.say(enter + others.join("").repeat(2) + kiss("00"));
    await clock.advance("10ms");
    assert.deepEqual([sentOn(wire), wire.calls], [[HI], ["open", "configure"]]);
    assert.deepEqual(lines.toSorted(), [
      "client: a frame was not sent: frame has a bad KISS escape",
      "client: a frame was not sent: it is not AX.25: address field ends after 1 byte",
      "client: a frame was not sent: no port is on channel 5",
      "client: its TNC parameters are ignored; set them on the port",
    ]);
  },
);

stationTest(
  "a station with no callsign relays what it hears, and sends nothing",
  async ({ clock }) => {
    const wire = new Wire();
    await using station = await Station.open({ clock, ports: { vhf: wire } });
    const { attach, lines } = serve(station);
    const client = attach();
    client.say(kiss("00"));
    wire.put({ frame: Uint8Array.fromHex(HI) });
    await clock.advance("10ms");
    assert.deepEqual([sentOn(wire), client.take()], [[], kiss("00")]);
    assert.match(lines.join(), /not sent: cannot send on vhf: the station has no callsign/);
  },
);

stationTest("a client is not read while a minute of frames waits, and loses none", async (rig) => {
  const { clock, station, wire } = rig;
  const { attach } = serve(station);
  const [flood, other] = [attach(), attach()];
  // At 1200 bits a second, each takes a second.
  const frames = Array.from(
    { length: 300 },
    (_, n) =>
      encodeFrame(createFrame({ src: "N0CALL", dest: "A", info: `${n}`.padEnd(129) })).toHex(),
  );
  flood.say(frames.map((frame) => kiss("00", frame)).join(""));
  await clock.advance("10ms");
  assert.equal(wire.sent.length, 60);
  assert(flood.unread.length > 200 * 148);

  other.say(kiss("00"));
  await clock.advance("3s");
  assert(wire.sent.some(({ frame }) => frame.text === "Hi"), "the other client had no turn");
  await clock.advance("4m");
  assert.deepEqual(sentOn(wire).filter((frame) => frame !== HI), frames);

  flood.say(kiss("00", frames[0]).repeat(300));
  await clock.advance("10ms");
  flood.leave();
  await flood.served;
  await clock.advance("4m");
  assert(wire.sent.length < 10);
});

stationTest(
  "an ACKMODE frame is sent without its tag, which comes back after its airtime",
  async (rig) => {
    const client = serve(rig.station).attach();
    client.say(kiss("0c", `3412${HI}`));
    await rig.clock.advance("400ms");
    assert.deepEqual([sentOn(rig.wire), client.take()], [[HI], ""]);
    await rig.clock.advance("100ms");
    assert.equal(client.take(), kiss("0c", "3412"));
  },
);

stationTest("a client whose frame never ends is dropped", async ({ station, wire }) => {
  const client = serve(station).attach();
  client.say(`c000${HI}${"41".repeat(100_000)}`);
  assert.match(`${await client.served}`, /it sent a frame that does not end/);
  assert(client.unread.length > 80_000);
  assert.deepEqual(wire.sent, []);
});

stationTest("ports chooses the channels and their order", async ({ clock, station, wire }) => {
  const uhf = new Wire();
  await station.addPort("uhf", uhf);
  const client = serve(station, ["uhf"]).attach();
  wire.hear();
  client.say(kiss("00") + kiss("10"));
  await clock.advance("10ms");
  assert.deepEqual([sentOn(uhf), sentOn(wire), client.take()], [[HI], [], ""]);
});

stationTest("a port keeps its channel as others come and go", async ({ station }) => {
  await station.addPort("uhf", new Wire());
  const channels = new Channels(station);
  await station.removePort("vhf");
  await station.addPort("hf", new Wire());
  assert.deepEqual([0, 1, 2].map((n) => channels.port(n)?.name), [undefined, "uhf", "hf"]);
  await station.addPort("vhf", new Wire());
  assert.deepEqual(new Channels(station).names, ["vhf", "uhf", "hf"]);

  await station.removePort("uhf");
  for (let n = 3; n <= 16; n++) await station.addPort(`p${n}`, new Wire());
  assert.deepEqual([channels.channelOf("p15"), channels.channelOf("p16")], [15, 1]);
});

stationTest("channels go in the order of the ports' numbers", async ({ station }) => {
  for (const name of ["430", "2"]) await station.addPort(name, new Wire());
  assert.deepEqual(new Channels(station).names, ["vhf", "2", "430"]);
});

stationTest("a client cannot send into a link that the station runs", async (rig) => {
  const { clock, station, wire } = rig;
  await station.addPort("rx", { interface: new Wire(), txport: "vhf" });
  station.listen((caller) => caller.closed);
  assert.deepEqual(await rig.answerTo({ type: "SABM" }), ["N0CALL>N0PEER UA"]);
  const { attach, lines } = serve(station);
  const frame = (src: string, type: "DISC" | "UI") =>
    encodeFrame(createFrame({ src, dest: "N0PEER", type })).toHex();
  const forged = kiss("00", frame("N0CALL", "DISC")) + kiss("10", frame("N0CALL", "DISC"));
  const fair = kiss("00", frame("N0CALL", "UI")) + kiss("00", frame("N0CALL-1", "DISC"));
  attach().say(forged + fair + forged);
  await clock.advance("10ms");
  assert.deepEqual(wire.take(), ["N0CALL>N0PEER UI", "N0CALL-1>N0PEER DISC"]);
  assert.deepEqual(lines, [
    "client: a frame was not sent: the station runs the link from N0CALL to N0PEER",
  ]);
});

const PROBES = kiss("80", `${HI}ecbd`) + kiss("20", `${HI}c5b5`);

stationTest(
  "Linux's checksum probes go out on channel 0, and the log gives the cure",
  async (rig) => {
    const { clock, station, wire } = rig;
    const third = new Wire();
    await station.addPort("second", new Wire());
    await station.addPort("third", third);
    const { attach, lines } = serve(station);
    attach().say(PROBES + kiss("00"));
    await clock.advance("1s");
    assert.deepEqual([sentOn(wire), sentOn(third)], [[HI, HI, HI], []]);
    assert.match(lines.join("\n"), /^.*Linux.*SMACK.*FlexNet.*kissparms -c 1.*$/);

    attach().say(kiss("20").repeat(2) + kiss("20", `${HI}c5b5`));
    await clock.advance("1s");
    assert.deepEqual([sentOn(wire), sentOn(third), lines.length], [[], [HI, HI, `${HI}c5b5`], 1]);
  },
);

stationTest("a probe with a wrong checksum is not sent, but its cause is named", async (rig) => {
  const { attach, lines } = serve(rig.station);
  attach().say(kiss("80", `${HI}1234`) + kiss("20", `${HI}1234`) + kiss("00"));
  await rig.clock.advance("1s");
  assert.deepEqual([sentOn(rig.wire), lines.length], [[HI], 2]);
  for (const line of lines) assert.match(line, /not sent.*Linux.*kissparms -c 1/);
});
