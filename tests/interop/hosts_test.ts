import assert from "node:assert/strict";
import { resolve } from "node:path";
import { type Connection, Station } from "@ax25/ax";
import { echo } from "@ax25/ax/apps";
import { hashPassword } from "../../lib/servers/common/passwords.ts";
import { kissHub } from "../support/visit.ts";
import { Running, startAx } from "../support/command.ts";
import { ask } from "../support/linbpq.ts";
import { testWith } from "../support/needs.ts";
import { payload } from "../support/payload.ts";
import { readBytes } from "../support/simulation.ts";
import { tempFolder } from "../support/temp.ts";

/** `ax serve` as N0AX, and N0BBS with an echo on the same channel. */
async function stations(yaml: (file: (name: string) => string) => string) {
  await using stack = new AsyncDisposableStack();
  const [folder, hub] = [stack.use(tempFolder()), stack.use(await kissHub())];
  const file = `call: N0AX\nports: { vhf: "${hub.url}" }\n${yaml(folder.file)}\n`;
  const serve = stack.use(startAx(["serve", "--config", folder.file("ax.yaml", file)]));
  const bbs = stack.use(await Station.open({ call: "N0BBS", ports: { vhf: hub.url } }));
  bbs.addApp(echo);
  await serve.shows(/listening on/);
  return Object.assign(stack.move(), { folder, serve, bbs });
}

testWith(
  { programs: ["telnet"] },
  "telnet logs in and calls out, which a guest cannot",
  async () => {
    const hash = await hashPassword("s3cret");
    await using rig = await stations(() =>
      `logins: { N0CALL: ${hash} }\nlisten: { telnet: "0?login=always&guests=allowed" }`
    );
    const [, port] = /listening on \S+:(\d+)/.exec(rig.serve.stderr)!;
    let frames = 0;
    rig.bbs.router.on(() => true, () => frames++);
    const visit = async (dialogue: [RegExp, string][]) => {
      await using telnet = new Running("telnet", ["127.0.0.1", port]);
      for (const [prompt, answer] of dialogue) {
        await telnet.shows(prompt);
        await telnet.write(`${answer}\n`);
      }
    };
    await visit([
      [/Callsign: /, "n0call"],
      [/Password: /, "guess"],
      [/Wrong callsign or password[^]*Callsign: /, "n0call\nguest\nC vhf N0BBS"],
      [/guests cannot call out/, "bye"],
    ]);
    assert.equal(frames, 0);
    await visit([
      [/Callsign: /, "n0call"],
      [/Password: /, "s3cret\nC vhf N0BBS"],
      [/Connected to N0BBS/, "over the air"],
      [/over the air\r?\n/, ""],
    ]);
    await rig.serve.shows(/vhf: N0CALL\S* disconnected from N0BBS/);
    assert.doesNotMatch(rig.serve.stderr, /s3cret|guess/);
  },
);

const LINBPQ = { env: ["LINBPQ"], programs: ["unshare", "ip"] };

testWith(LINBPQ, "LinBPQ's Tracker drivers take a call and make one in host mode", async () => {
  // One driver answers calls on a single channel, and the other only makes them.
  const drivers = ["SCSTRACKER", "TRKMULTI"];
  await using rig = await stations((file) =>
    `listen: { wa8ded: [${drivers.map((driver) => `"pty:${file(driver)}"`)}] }`
  );
  await rig.serve.shows(/listening on.*TRKMULTI/);
  const ports = drivers.flatMap((driver, at) => [
    ...["PORT", "ID=Host", `DRIVER=${driver}`, `COMPORT=${rig.folder.file(driver)}`, "SPEED=38400"],
    ...[`PORTCALL=N0BPQ-${at + 1}`, "CONFIG", ...at === 1 ? ["PACKETCHANNELS 4"] : [], "ENDPORT"],
  ]);
  const node = ["SIMPLE", "NODECALL=N0BPQ-1", "NODEALIAS=TEST", "LOCATOR=NONE"];
  rig.folder.file("bpq32.cfg", [...node, ...ports, ""].join("\n"));
  // LinBPQ listens on every address and calls home, so it gets a network of its own.
  const alone = ["--map-root-user", "--net", "sh", "-c", 'ip link set lo up && exec "$0"'];
  await using _linbpq = new Running("unshare", [...alone, resolve(Deno.env.get("LINBPQ")!)], {
    cwd: rig.folder.path,
  });
  const signal = AbortSignal.timeout(40_000);
  signal.onabort = () => rig.bbs.close();
  let user: Connection | undefined;
  while (!user && !signal.aborted) {
    const patience = AbortSignal.timeout(1000);
    user = await rig.bbs.connect("N0BPQ-1", { call: "N0USER", signal: patience })
      .catch(() => undefined);
  }
  assert(user, rig.serve.stderr);
  await ask(user, "C 2 N0BBS", /Connected to N0BBS/);
  const data = payload(700);
  await user.write(data);
  assert.deepEqual(await readBytes(user, data.length), data);
  await user.close();
  await rig.serve.shows(/disconnected from N0BBS/);
});
