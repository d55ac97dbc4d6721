import assert from "node:assert/strict";
import { AgwClient } from "../../lib/agw.ts";
import { concat } from "../../lib/base/bytes.ts";
import { systemClock } from "../../lib/base/clock.ts";
import { within } from "../../lib/base/wait.ts";
import { type Connection, Station } from "../../lib/mod.ts";
import { startAx } from "../support/command.ts";
import { testWith } from "../support/needs.ts";
import { payload } from "../support/payload.ts";
import { RadioPair } from "../support/radio_pair.ts";
import { readBytes } from "../support/simulation.ts";
import { until } from "../support/until.ts";

const FROM_AX = payload(3000, 1);
const FROM_DIRE_WOLF = payload(2500, 2);
/** In seconds. It is there only to end a failing test. */
const PATIENCE = 240;
/** The modem that ax does not use. */
const FAR_MODEM = "N0DWB";

interface Case {
  exchange: (port: string, direWolf: AgwClient, options: Case) => Promise<Connection>;
  version: "2.0" | "2.2";
  fades?: number;
  /** Lines for the modems' configuration. */
  config?: string[];
  /** Puts both ends on the near modem, so that they hear each other only through the far one. */
  digipeated?: boolean;
  /** What Dire Wolf's log must show, for the case to have tried what it is meant to. */
  shows?: RegExp;
}

async function axCalls(port: string, direWolf: AgwClient, { version, digipeated }: Case) {
  const { promise: call, resolve } = Promise.withResolvers<Connection>();
  await direWolf.listen((caller) => (resolve(caller), caller.closed), { call: "N0DW" });
  const via = digipeated ? ["via", FAR_MODEM] : [];
  const flags = ["--call", "N0AX", "--raw", "--ax25", version];
  await using command = startAx(["connect", port, "N0DW", ...via, ...flags]);
  await command.write(FROM_AX);
  // Dire Wolf drops what it has queued if its UA is lost and the call comes again.
  const far = await call;
  const first = await readBytes(far, 1);
  await far.write(FROM_DIRE_WOLF);
  assert.deepEqual(concat([first, await readBytes(far, FROM_AX.length - first.length)]), FROM_AX);
  await until(() => command.bytes.length >= FROM_DIRE_WOLF.length, () => command.stderr, PATIENCE);
  await command.endInput();
  assert.equal(await command.exited, 0, command.stderr);
  assert.deepEqual(command.bytes, FROM_DIRE_WOLF);
  return far;
}

async function direWolfCalls(port: string, direWolf: AgwClient) {
  await using station = await Station.open({ call: "N0AX", ports: { radio: port } });
  const { promise: call, resolve } = Promise.withResolvers<Connection>();
  station.listen((caller) => (resolve(caller), caller.closed));
  const far = await direWolf.connect("N0AX", { call: "N0DW" });
  await far.write(FROM_DIRE_WOLF);
  const caller = await call;
  await caller.write(FROM_AX);
  await caller.flush();
  assert.deepEqual(await readBytes(far, FROM_AX.length), FROM_AX);
  assert.deepEqual(await readBytes(caller, FROM_DIRE_WOLF.length), FROM_DIRE_WOLF);
  await caller.close();
  return far;
}

async function overTheAir(options: Case) {
  const { exchange, version, fades, digipeated, shows } = options;
  const config = [...version === "2.0" ? ["MAXV22 0"] : [], ...digipeated ? ["CDIGIPEAT 0 0"] : []];
  config.push(...options.config ?? []);
  await using pair = await RadioPair.start({ bitrate: 9600, fades, config });
  const modem = digipeated ? pair.a : pair.b;
  const direWolf = await AgwClient.open(`127.0.0.1:${modem.agwPort}`, { timeout: "1m" });
  try {
    const ended = exchange(`${pair.a.kissUrl}?bitrate=9600`, direWolf, options)
      .then((far) => far.closed);
    assert.equal(await within(systemClock, 1000 * PATIENCE, ended, () => "late"), "remote");
    await modem.logs(new RegExp(`Connected to N0AX\\. +\\(v${version}\\)`));
    assert.doesNotMatch(modem.log, /XID error|FRMR/);
    if (shows) assert.match(modem.log, shows);
  } catch (cause) {
    const trace = modem.log.replace(/(?<=pid=0x..\)).*/g, "");
    throw new Error(`${cause}\nDire Wolf's log:\n${trace}`, { cause });
  }
}

const CASES: Record<string, Case> = {};
for (const [role, exchange] of [["calling", axCalls], ["called", direWolfCalls]] as const) {
  for (const version of ["2.0", "2.2"] as const) {
    const name = `with ax ${role}, in v${version}`;
    CASES[`${name}, on a clean channel`] = { exchange, version };
    CASES[`${name}, on a fading channel`] = { exchange, version, fades: 1e-4 };
  }
}
CASES["in segments"] = {
  exchange: direWolfCalls,
  version: "2.2",
  config: ["PACLEN 100"],
  shows: /pid=0x08/,
};
CASES["through its digipeater"] = {
  exchange: axCalls,
  version: "2.2",
  digipeated: true,
  shows: /N0AX>N0DW,N0DWB\*:\(I cmd/,
};

testWith({ programs: ["direwolf"] }, "binary data crosses both ways with Dire Wolf", async (t) => {
  // The channels run in real time, so they run side by side, and the steps only report.
  const runs = Object.values(CASES).map((each) => overTheAir(each));
  await Promise.allSettled(runs);
  for (const [index, name] of Object.keys(CASES).entries()) await t.step(name, () => runs[index]);
});
