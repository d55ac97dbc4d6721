import assert from "node:assert/strict";
import { node } from "@ax25/ax/apps";
import { encodeMessage } from "../../lib/protocols/agw/message.ts";
import { encodeVia } from "../../lib/protocols/agw/requests.ts";
import { concat, toBytes } from "../../lib/base/bytes.ts";
import { encodeKiss } from "../../lib/ax25/framing/kiss.ts";
import { withLength } from "../../lib/servers/rhp/protocol.ts";
import { clientFrame, upgrade } from "../servers/rhp/websocket.ts";
import { withServer } from "../servers/rig.ts";
import { assertOneLine } from "./checks.ts";
import { type Dice, NASTY } from "./dice.ts";
import { typedLine } from "./station.ts";
import { heardBytes } from "./traffic.ts";

const TNC2 = "c,c,d,k,t,my,u,cs,p,pact,se,str,com,us,cp,conm,ct,mh,m,disp,reset,\x03,\x03,|b".split(
  ",",
);
const WA8DED = "C,C,D,G,G0,G1,I,L,M,U,Y,@B,@T2,%F".split(",");
const ARGUMENTS = "N0BBS,N0BBS,N0AX,N0APP,#X,1 N0BBS v A,x:,0,1,255,$00,on,every 0,trans,+A,".split(
  ",",
);

const argument = (dice: Dice) => dice.pick(dice.oneIn(4) ? NASTY : ARGUMENTS);

function agw(dice: Dice) {
  const kind = dice.pick([..."XXxCCcvDDDdMVKkmGgRyYHP"]);
  const data = dice.either<Uint8Array>(
    () => dice.bytes(300),
    () => encodeVia(dice.list(2, () => argument(dice)), dice.bytes(9)),
    () => concat([Uint8Array.of(0), heardBytes(dice)]),
  );
  const [from, to] = dice.oneIn(4) ? [argument(dice), argument(dice)] : ["N0APP", "N0BBS"];
  const port = dice.oneIn(10) ? dice.byte() : 0;
  return encodeMessage({ kind, port, pid: dice.pick([0, 0xf0, 0xcf, 8]), from, to, data });
}

function wa8ded(dice: Dice) {
  const text = toBytes(dice.pick(WA8DED) + argument(dice)).subarray(0, 256);
  return concat([
    Uint8Array.of(dice.pick([0, 1, 1, 2, 40, 255]), dice.pick([0, 1, 1]), text.length - 1),
    text,
  ]);
}

function rhp(dice: Dice) {
  const sound = {
    type: dice.pick([
      "open",
      "open",
      "socket",
      "bind",
      "listen",
      "connect",
      "send",
      "sendto",
      "status",
      "close",
      "auth",
    ]),
    ...{
      pfam: dice.pick(["ax25", "ax25", "netrom"]),
      mode: dice.pick(["stream", "dgram", "trace", "raw"]),
    },
    ...{ handle: dice.below(5), local: "N0APP", remote: "N0BBS", port: "1" },
    ...{ flags: dice.pick([0, 7, 128]), data: argument(dice), id: 1 },
  };
  const odd = () => dice.pick([undefined, null, -1, 1e99, 0.5, {}, [], argument(dice)]);
  return toBytes(JSON.stringify(sound, (key, value) => key && dice.oneIn(10) ? odd() : value));
}

function webSocket(dice: Dice) {
  const payload = dice.oneIn(8) ? dice.bytes(9) : rhp(dice);
  const first = dice.oneIn(30) ? dice.pick([0x00, 0x01, 0x80, 0x82, 0x88, 0x89]) : 0x81;
  return clientFrame(first, payload);
}

function telnet(dice: Dice) {
  const command = Uint8Array.of(0xff, 240 + dice.below(16), ...dice.bytes(4));
  return dice.oneIn(3) ? command : toBytes(typedLine(dice));
}

/** Each protocol: its server, what a client says first, and what it may say next. */
const CLIENTS: [server: string, start: string, next: (dice: Dice) => Uint8Array][] = [
  ["agw", "", agw],
  ["kiss", "", (dice) => encodeKiss(dice.pick([0, 0, 12, dice.byte()]), heardBytes(dice))],
  ["aprs", "user N0CALL pass -1\r\n", (dice) => toBytes(dice.reworded("#filter m/50\r\n"))],
  ["telnet", "N0CALL\r\r", telnet],
  ["tnc2", "", (dice) => toBytes(`${dice.pick(TNC2)} ${argument(dice)}\r`)],
  ["wa8ded", "\x1bJHOST1\r", wa8ded],
  ["wa8ded", "", (dice) => toBytes(`\x1b${dice.pick(WA8DED)} ${argument(dice)}\rHi\r`)],
  ["rhp", "", (dice) => withLength(rhp(dice))],
  ["rhp", upgrade(), webSocket],
  ["rhp", "", (dice) => dice.oneIn(3) ? toBytes(dice.reworded(upgrade())) : webSocket(dice)],
];

/** Two programs at once on one server, with a station on the air that answers them. */
export function servers(dice: Dice) {
  const [server, start, next] = CLIENTS[dice.seed % CLIENTS.length];
  return withServer(server, async ({ station, bbs, simulation, join, log }) => {
    station.addApp(node);
    bbs.listen(async (caller) => {
      while (await caller.read()) await caller.write(dice.bytes(20)).catch(() => {});
    });
    const arrive = () => {
      const program = join();
      program.write(start);
      return program;
    };
    const programs = [arrive(), arrive()];
    for (let step = 0; step < 120; step++) {
      const which = dice.below(2);
      if (dice.oneIn(60)) programs[which].leave();
      if (programs[which].isDropped) programs[which] = arrive();
      if (dice.oneIn(20)) programs[which].stall(dice.oneIn(3));
      if (dice.oneIn(30)) {
        bbs.connect(dice.pick(["N0APP", "N0AX"])).then((link) => link.close()).catch(() => {});
      }
      programs[which].write(dice.mutated(next(dice), dice.oneIn(15) ? 2 : 0));
      await simulation.sleep(dice.below(1500));
    }
    for (const program of programs) program.stall(false), program.leave();
    for (const program of programs) await program.dropped();
    await simulation.sleep(3_600_000);
    assert.deepEqual(
      station.connections.map(({ remote }) => `${remote}`),
      [],
      `${server} left links`,
    );
    // A client may be dropped for what it sent, but not by a fault of the server's.
    for (const line of log) {
      assert.doesNotMatch(
        line,
        /Cannot |is not a func|undefined|out of range|(?<!faulty: .*)Invalid /,
      );
    }
    for (const { message } of simulation.events) assertOneLine(message, "an event");
  });
}
