import { Address } from "../../../lib/ax25/frame/address.ts";
import { sleep } from "../../../lib/base/wait.ts";
import type { DigiDecision } from "../../../lib/config.ts";
import type { PortEntry } from "../../../lib/config/ports.ts";
import { RunningStation } from "../../../lib/config/running_station.ts";
import { describeDecision } from "../../../lib/features/digi/decision.ts";
import { Digipeater } from "../../../lib/features/digi/digipeater.ts";
import { startDigipeater } from "../../../lib/features/digi/service.ts";
import { planPort, Station } from "../../../lib/features/station.ts";
import type { Interface, PortOptions } from "../../../lib/mod.ts";
import { BASE_SETTINGS } from "../../../lib/ports/common/base_settings.ts";
import { stopOnSignal } from "../../common/interrupt.ts";
import { flushLiveOutput, liveOutput } from "../../common/live_output.ts";
import { say } from "../../common/messages.ts";
import { sayTrouble, sharedByDefault } from "../../common/station_options.ts";
import { type DigiFlags, type DigiPlan, planDigi } from "./settings.ts";

const REPLAY_BATCH = 256;

type Show = (decision: DigiDecision, time: number | undefined) => void;

export async function runDigi(portArgs: string[], flags: DigiFlags): Promise<void> {
  const plan = await planDigi(portArgs, flags);
  const counts = { repeat: 0, hold: 0, drop: 0, ignore: 0 };
  // A replay makes lines far faster than they can be written one by one.
  const batch = plan.captures.size > 0 ? REPLAY_BATCH : 1;
  const print = plan.captures.size > 0 ? console.log : liveOutput.writeLine.bind(liveOutput);
  const lines: string[] = [];
  const flush = (): void => {
    if (lines.length > 0) print(lines.splice(0).join("\n"));
  };
  const show: Show = (decision, time) => {
    counts[decision.action]++;
    if (!plan.quiet && lines.push(LINES[flags.format](decision, time)) >= batch) flush();
  };
  if (plan.captures.size > 0) await replayCaptures(plan, show).finally(flush);
  else if (!await runLive(plan, flags.dryRun ?? false, show)) return;
  await flushLiveOutput();
  const { repeat, drop, ignore } = counts;
  say(
    `${flags.dryRun ? "would have " : ""}repeated ${repeat}, dropped ${drop} and ignored ${ignore}`,
  );
}

const LINES: Record<DigiFlags["format"], (...args: Parameters<Show>) => string> = {
  text: (decision, time) => [stamp(time), describeDecision(decision)].filter(Boolean).join(" "),
  json: ({ port, to, action, reason, heard, sent }, time) =>
    JSON.stringify({
      time: stamp(time),
      port,
      to,
      action,
      reason,
      heard: `${heard}`,
      sent: sent?.toString(),
    }),
};

function stamp(time: number | undefined): string | undefined {
  return time === undefined ? undefined : new Date(time).toISOString();
}

/** Runs until a signal, and says whether it got as far as starting. */
async function runLive(
  { station: settings, digi }: DigiPlan,
  dryRun: boolean,
  show: Show,
): Promise<boolean> {
  const { signal } = stopOnSignal();
  // A dry run must not even refuse a call.
  const ports = dryRun
    ? mapPorts(settings.ports, (entry) => ({ ...entry, transmit: false }))
    : mapPorts(settings.ports, sharedByDefault);
  await using running = await RunningStation.start({ ...settings, ports }, {
    onEvent: sayTrouble,
    signal,
  })
    .catch((error) => signal.aborted ? undefined : Promise.reject(error));
  if (!running) return false;
  const { station } = running;
  const onDecision = (decision: DigiDecision): void => show(decision, station.clock.wallTime());
  using _digipeater = startDigipeater(station, digi, { dryRun, onDecision });
  const label = (port: string): string => station.ports.get(port)?.label ?? port;
  const ways = [
    ...digi.ports?.map(label) ?? [],
    ...digi.routes.map(({ from, to }) => `${label(from)}>${label(to)}`),
  ];
  say(`${station.call} ${dryRun ? "would repeat" : "repeats"} on ${ways.join(", ")}`);
  await sleep(station.clock, Infinity, signal).catch(() => {});
  return true;
}

async function replayCaptures(
  { station: settings, digi, captures }: DigiPlan,
  show: Show,
): Promise<void> {
  const { replay } = await import("../../../lib/features/digi/replay.ts");
  const call = Address.parse(settings.call ?? "");
  const withoutDevice = (entry: PortEntry, name: string): PortOptions => ({
    ...Object.fromEntries(
      Object.entries(planPort(name, entry).written).filter(([key]) => key in BASE_SETTINGS),
    ),
    interface: silentInterface(),
  });
  await using station = await Station.open({
    netrom: false,
    call,
    ports: mapPorts(settings.ports, withoutDevice),
  });
  const recordings = [...station.ports.values()].flatMap((port) => {
    const path = captures.get(port.name);
    return path === undefined ? [] : [{ path, port }];
  });
  const digipeater = new Digipeater(digi, { call, ports: station.ports });
  for await (const { decision, time } of replay(digipeater, recordings, say)) show(decision, time);
}

/** An interface that stays up and hears nothing, so that a port has its rules but no device. */
function silentInterface(): Interface {
  const { promise: closed, resolve: close } = Promise.withResolvers<[]>();
  return {
    async *receive(): AsyncGenerator<Uint8Array> {
      yield* await closed;
    },
    close: (): void => close([]),
  };
}

function mapPorts<T>(
  ports: Readonly<Record<string, PortEntry>>,
  change: (entry: PortEntry, name: string) => T,
): Record<string, T> {
  return Object.fromEntries(
    Object.entries(ports).map(([name, entry]) => [name, change(entry, name)]),
  );
}
