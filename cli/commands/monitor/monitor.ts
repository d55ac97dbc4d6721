import type { PacketOutput } from "../../../lib/analysis/packet_output.ts";
import { prepareRecording } from "../../../lib/analysis/recording.ts";
import { Frame } from "../../../lib/ax25/frame/frame.ts";
import type { Radio } from "../../../lib/ax25/link/air_queue.ts";
import { passesFilter } from "../../../lib/ax25/packet.ts";
import { parseDuration } from "../../../lib/base/duration.ts";
import { UsageError } from "../../../lib/base/errors.ts";
import { Station } from "../../../lib/features/station.ts";
import type { Matcher, Packet, StationEvent } from "../../../lib/mod.ts";
import type { TypedCommand } from "../../command_line/command.ts";
import { stopOnSignal } from "../../common/interrupt.ts";
import { say } from "../../common/messages.ts";
import {
  CONFIG_FLAG,
  PLUGIN_FLAG,
  PORT_HELP,
  sayTrouble,
  StationChoices,
} from "../../common/station_options.ts";
import {
  FILTER_HELP,
  filterOf,
  OUTPUT_FLAGS,
  type OutputFlags,
  standardOutput,
} from "../../output/output_options.ts";
import { MonitoredPorts } from "./ports.ts";

type MonitorFlags = OutputFlags & {
  config?: string;
  plugin?: string[];
  write?: string;
  count?: number;
  duration?: number;
  http?: string;
};

export const command: TypedCommand<[ports: string[]], MonitorFlags> = {
  description: "show what is heard, without ever transmitting",
  operands: { "<port...>": PORT_HELP },
  flags: {
    ...OUTPUT_FLAGS,
    config: CONFIG_FLAG,
    plugin: PLUGIN_FLAG,
    write: {
      short: "-w",
      value: "<file>",
      help: "also record to a file, such as .pcapng, .kiss, .jsonl or .gpx",
    },
    count: {
      short: "-n",
      value: "<frames>",
      help: "stop after this many frames",
      parse: parseCount,
    },
    duration: {
      short: "-d",
      value: "<time>",
      help: "stop after this long, such as 30s or 2h",
      parse: parseDuration,
    },
    http: { value: "<address>", help: "also show it in a web browser, at [host:]port" },
  },
  notes: FILTER_HELP,
  examples: {
    "Try it with no radio": "ax monitor sim:",
    "Watch a TNC": "ax monitor '/dev/ttyUSB0?baud=57600'",
    "Record an hour of a software modem": "ax monitor tcp://localhost:8001 -d 1h -w hour.pcapng",
    "Wait for one station": "ax monitor /dev/ttyUSB0 --filter 'src N0CALL-*' --count 1",
    "Find out why a link is slow": "ax monitor /dev/ttyUSB0 -d 10m --summary --report link.html",
    "Watch in a web browser": "ax monitor sim: --http 8080",
    "Watch in Wireshark": "ax monitor /dev/ttyUSB0 -f pcap | wireshark -k -i -",
  },
  run: monitor,
};

function parseCount(text: string): number {
  if (/^0*[1-9]\d*$/.test(text)) return Number(text);
  throw new UsageError(`--count takes a whole number from 1 up, not "${text}"`);
}

async function monitor(portArgs: string[], flags: MonitorFlags): Promise<void> {
  const ports = new MonitoredPorts(await new StationChoices(flags).ports(portArgs));
  const filter = await filterOf(flags);
  const startDashboard = flags.http === undefined
    ? undefined
    : (await import("./dashboard.ts")).prepareDashboard(flags.http, ports);
  const screen = await standardOutput(flags, {
    sources: ports.addresses,
    portWidth: ports.nameWidth,
    watched: true,
  });
  if (flags.write !== undefined) await checkWritePath(flags.write, ports.files);
  const startRecording = flags.write === undefined
    ? undefined
    : await prepareRecording(flags.write, flags.time);

  const stop = stopOnSignal();
  let running = ports.addresses.length;
  const onEvent = (event: StationEvent): void => {
    sayTrouble(event);
    // A dashboard stays, so that a replay can be looked at.
    if (event.type === "port-ended" && --running === 0 && !startDashboard) stop.abort();
  };
  // A station with no callsign cannot send.
  await using station = await Station.open({ ports: ports.options, onEvent, signal: stop.signal })
    .catch((error) => stop.signal.aborted ? undefined : Promise.reject(error));
  if (!station || stop.signal.aborted) return;
  await using _dashboard = startDashboard?.(station);

  // Only now is the file replaced, so that a mistyped port does not erase an earlier recording.
  using recording = startRecording?.();
  const outputs = recording ? [recording.output, screen] : [screen];
  for (const output of outputs) output.flush();
  // A replay keeps its own times.
  screen.runLive?.(ports.files.length === 0 ? station.clock : undefined);
  say(`listening on ${ports.addresses.join(", ")}`);
  if (flags.duration !== undefined) station.clock.after(flags.duration, () => stop.abort());

  const show = display(outputs, filter, flags.count ?? Infinity);
  const { promise: ended, resolve, reject } = Promise.withResolvers<void>();
  stop.signal.addEventListener("abort", () => resolve());
  station.router.watch((packet, port) => {
    try {
      if (!stop.signal.aborted && !show(ports.named(packet), port.settings)) stop.abort();
    } catch (error) {
      reject(error);
      stop.abort();
    }
  });
  await ended.finally(() => screen.end());
}

/** @param inputs Files that are being read, and so must not be replaced. */
async function checkWritePath(path: string, inputs: readonly string[]): Promise<void> {
  if (path === "-") throw new UsageError("--write takes a file; --format sets standard output");
  if (path.endsWith(".gz")) throw new UsageError("--write does not compress: leave out the .gz");
  if (path.endsWith(".gz")) throw new UsageError("--write does not compress: leave out the .gz");
  const [own, ...others] = await Promise.all(
    [path, ...inputs].map((each) => Deno.realPath(each).catch(() => undefined)),
  );
  if (own && others.includes(own)) throw new UsageError(`${path} cannot be both read and written`);
}

/** A function that writes a packet out at once, and says whether more are wanted. */
function display(
  outputs: readonly PacketOutput[],
  filter: Matcher | undefined,
  count: number,
): (packet: Packet, radio: Radio) => boolean {
  return (packet, radio) => {
    if (!passesFilter(filter, packet)) {
      for (const output of outputs) output.skip(packet);
      return true;
    }
    for (const output of outputs) {
      output.add(packet, radio);
      output.flush();
    }
    if (packet.frame instanceof Frame) count--;
    return count > 0 && !outputs.some((output) => output.closed);
  };
}
