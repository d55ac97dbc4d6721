import assert from "node:assert/strict";
import { seededRandom } from "../../../lib/core/random.ts";
import { toBytes } from "../../../lib/core/bytes.ts";
import { fromLatin1 } from "../../../lib/servers/hosting/latin1.ts";
import { withLength } from "../../../lib/servers/rhp/protocol.ts";
import { payload } from "../../support/payload.ts";
import { testsOf } from "./rig.ts";

const random = seededRandom(3);
const below = (limit: number) => Math.floor(random() * limit);
const pick = <T>(items: readonly T[]) => items[below(items.length)];
const noise = () => fromLatin1(payload(1 + below(12), below(1e9)));
const words = (list: string) => () => pick([...list.split(","), noise()]);

const tncWord = words("c,d,k,t,my,u,cs,p,pact,se,str,com,us,cp,conm,reset,\x03,|b");
const dedWord = words("C,D,G,G0,I,L,M,U,Y,@B,@T2,%F");
const argument = words("N0BBS,N0AX,N0APP,#X,1 N0BBS v A,x:,0,1,255,$00,on,every 0,trans,+A,");
const value = () => pick([1, 2, 3, 128, -1, null, {}, [], "N0BBS", "N0APP", "1", argument()]);

function rhpRequest() {
  const type = pick(["open", "socket", "bind", "listen", "connect", "send", "status", "close"]);
  const keys = ["handle", "local", "remote", "port", "flags", "data", "id"];
  const fields = Object.fromEntries(keys.filter(() => below(4)).map((key) => [key, value()]));
  const kind = { pfam: pick(["ax25", "netrom"]), mode: pick(["stream", "dgram", "trace"]) };
  return fromLatin1(withLength(toBytes(JSON.stringify({ type, ...kind, ...fields }))));
}

function dedRequest() {
  const text = dedWord() + argument();
  return String.fromCharCode(pick([0, 1, 2, 40, 255]), pick([0, 1, 1]), text.length - 1) + text;
}

const INPUTS: Record<string, [start: string, next: () => string]> = {
  tnc2: ["", () => `${tncWord()} ${argument()}\r`],
  wa8ded: ["\x1bJHOST1\r", dedRequest],
  rhp: ["", rhpRequest],
  telnet: ["N0CALL\r", () => `\xff${String.fromCharCode(240 + below(16))}${noise()}`],
};

for (const [server, [start, next]] of Object.entries(INPUTS)) {
  testsOf(server)("random requests break nothing, and leave no link behind", async (rig) => {
    rig.station.addApp((caller) => caller.closed, { name: "node" });
    rig.bbs.listen(async (caller) => {
      while (await caller.read());
    });
    for (let round = 0; round < 10; round++) {
      const program = rig.join();
      program.write(start);
      for (let count = 0; count < 150; count++, await rig.simulation.sleep(below(1500))) {
        program.write(next());
      }
      assert(!program.isDropped, rig.log.at(-1));
      program.leave();
      await program.dropped();
    }
    await rig.simulation.sleep(600_000);
    assert.deepEqual(rig.log.filter((line) => line.startsWith("dropped")), []);
    assert.deepEqual(rig.station.connections, []);
  });
}
