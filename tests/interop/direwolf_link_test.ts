import assert from "node:assert/strict";
import { concat } from "../../lib/core/bytes.ts";
import { type Connection, Station } from "../../lib/mod.ts";
import { AgwClient } from "../support/agw_client.ts";
import { startAx } from "../support/command.ts";
import { testWith } from "../support/needs.ts";
import { payload } from "../support/payload.ts";
import { RadioPair } from "../support/radio_pair.ts";
import { until } from "../support/until.ts";

const FROM_AX = payload(4000, 1);
const FROM_DIRE_WOLF = payload(3000, 2);
/** In seconds. It is there only to end a failing test. */
const PATIENCE = 240;

type Version = "2.0" | "2.2";
type Exchange = (port: string, direWolf: AgwClient, version: Version) => Promise<void>;

const axCalls: Exchange = async (port, direWolf, version) => {
  const flags = ["--call", "N0AX", "--raw", "--ax25", version];
  await using command = startAx(["connect", port, "N0DW", ...flags]);
  await command.write(FROM_AX);
  // Dire Wolf drops what it has queued if its UA is lost and the call comes again.
  const first = await direWolf.read(1, PATIENCE);
  direWolf.write(FROM_DIRE_WOLF);
  assert.deepEqual(concat([first, await direWolf.read(FROM_AX.length - 1, PATIENCE)]), FROM_AX);
  await until(() => command.bytes.length >= FROM_DIRE_WOLF.length, () => command.stderr, PATIENCE);
  await command.endInput();
  assert.equal(await command.exited, 0, command.stderr);
  assert.deepEqual(command.bytes, FROM_DIRE_WOLF);
};

const direWolfCalls: Exchange = async (port, direWolf) => {
  await using station = await Station.open({ call: "N0AX", ports: { radio: port } });
  const { promise: call, resolve } = Promise.withResolvers<Connection>();
  station.listen(resolve);
  await direWolf.connect("N0AX", PATIENCE);
  direWolf.write(FROM_DIRE_WOLF);
  const caller = await call;
  await caller.write(FROM_AX);
  assert.deepEqual(await direWolf.read(FROM_AX.length, PATIENCE), FROM_AX);
  await until(() => caller.stats.received >= FROM_DIRE_WOLF.length, "Dire Wolf's data", PATIENCE);
  assert.deepEqual(await caller.read(), FROM_DIRE_WOLF);
  await caller.close();
};

async function exchangeOverTheAir(exchange: Exchange, version: Version, fades: number) {
  const config = version === "2.0" ? ["MAXV22 0"] : [];
  await using pair = await RadioPair.start({ bitrate: 9600, fades, config });
  using direWolf = await AgwClient.register(pair.b.agwPort, "N0DW");
  try {
    await exchange(`${pair.a.kissUrl}?bitrate=9600`, direWolf, version);
    assert.match(await direWolf.ended(), /DISCONNECTED From/);
    assert.match(pair.b.log, new RegExp(`Connected to N0AX\\. +\\(v${version}\\)`));
    assert.doesNotMatch(pair.b.log, /XID error|FRMR/);
  } catch (cause) {
    const trace = pair.b.log.replace(/(?<=pid=0xf0\)).*/g, "");
    throw new Error(`${cause}\nDire Wolf's log:\n${trace}`, { cause });
  }
}

testWith({ programs: ["direwolf"] }, "binary data crosses both ways with Dire Wolf", async (t) => {
  const steps: Promise<boolean>[] = [];
  for (const [role, exchange] of [["calling", axCalls], ["called", direWolfCalls]] as const) {
    for (const version of ["2.0", "2.2"] as const) {
      for (const [channel, fades] of [["clean", 0], ["fading", 1e-4]] as const) {
        // The channels run in real time, so they run side by side.
        steps.push(t.step(
          `with ax ${role}, in v${version}, on a ${channel} channel`,
          () => exchangeOverTheAir(exchange, version, fades),
        ));
      }
    }
  }
  await Promise.all(steps);
});
