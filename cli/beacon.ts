import type { Command } from "@commander-js/extra-typings";
import { UsageError } from "../lib/core/errors.ts";
import { parseInteger } from "../lib/core/schema.ts";
import { createFrame } from "../lib/frame/create.ts";
import type { Frame } from "../lib/frame/frame.ts";
import {
  beaconInfo,
  parseInterval,
  readBeacon,
  readBeaconFile,
  repeat,
} from "../lib/services/beacon.ts";
import { planPort } from "../lib/station/port_table.ts";
import { Station } from "../lib/station/station.ts";
import { stopOnSignal } from "./interrupt.ts";
import { examples, report } from "./messages.ts";
import {
  callOption,
  configOption,
  PORT_HELP,
  sayTrouble,
  StationChoices,
} from "./station_options.ts";

interface BeaconFlags {
  call?: string;
  config?: string;
  to: string;
  via?: string;
  pid?: string;
  file?: string;
  every?: string;
  dryRun?: boolean;
}

export function register(program: Command): void {
  program.command("beacon")
    .description("send a UI frame, once or at intervals")
    .argument("<port>", PORT_HELP)
    .argument("[text]", "what to send, with <0xNN> for any byte (default: standard input)")
    .addOption(callOption())
    .addOption(configOption())
    .option("--to <call>", "the destination", "ID")
    .option("--via <calls>", "digipeaters, as in WIDE1-1,WIDE2-1")
    .option("--pid <byte>", "the protocol identifier, as in 0xCC (default: 0xF0, plain text)")
    .option("--file <file>", "take the text from a file, read afresh for each beacon")
    .option("--every <interval>", "keep sending, as in 30m")
    .option("--dry-run", "print the frame, and open no port")
    .addHelpText(
      "after",
      examples({
        "Send one beacon": 'ax beacon /dev/ttyUSB0 "On the air" --call N0CALL',
        "An APRS status through Dire Wolf, as from cron":
          'ax beacon tcp://localhost:8001 ">Hello" --call N0CALL-1 --to APRS --via WIDE1-1',
        "Send a file's current text every half hour":
          "ax beacon /dev/ttyUSB0 --file weather.txt --every 30m --call N0CALL",
        "See what would be sent": "uptime | ax beacon /dev/ttyUSB0 --call N0CALL --dry-run",
      }),
    )
    .action(beacon);
}

async function beacon(where: string, text: string | undefined, flags: BeaconFlags): Promise<void> {
  const choices = new StationChoices(flags);
  const { name, entry } = await choices.port(where);
  const call = await choices.ownCall(entry);
  const interval = flags.every === undefined ? undefined : parseInterval(flags.every);
  const { paclen } = planPort(name, entry).settings;
  const pid = flags.pid === undefined ? undefined : parsePid(flags.pid);
  const empty = createFrame({ src: call, dest: flags.to, via: flags.via, pid });
  const source = await textSource(text, flags.file);
  const nextFrame = async (): Promise<Frame> =>
    createFrame({ ...empty, type: "UI", info: beaconInfo(await source(), pid, paclen) });

  const first = await nextFrame();
  if (flags.dryRun) return console.log(`${first}`);
  await using station = await Station.open({
    call,
    ports: { [name]: entry },
    // One beacon either leaves or fails, and has nothing else to tell.
    onEvent: interval ? sayTrouble : undefined,
  });
  const [port] = station.ports.values();
  await port.send(first);
  if (!interval) return;
  const send = (): Promise<void> => nextFrame().then((frame) => port.send(frame)).catch(report);
  await repeat(station.clock, interval, send, stopOnSignal().signal);
}

/** PIDs are always quoted in hex, so `F0` and `CC` are understood too. */
function parsePid(text: string): number {
  try {
    return parseInteger(/^(?!\d+$)[\da-f]{2}$/i.test(text) ? `0x${text}` : text, 0, 255);
  } catch {
    throw new UsageError(`--pid takes one byte, as in 0xF0 or 240, not "${text}"`);
  }
}

async function textSource(
  text: string | undefined,
  file: string | undefined,
): Promise<() => Promise<string | Uint8Array>> {
  if (file !== undefined) {
    if (text !== undefined) throw new UsageError("give either the text or --file, not both");
    return () => readBeaconFile(file);
  }
  if (text === undefined && Deno.stdin.isTerminal()) {
    throw new UsageError("give the beacon's text as an argument, with --file, or through a pipe");
  }
  const fixed = text === undefined || text === "-" ? await readBeacon(Deno.stdin.readable) : text;
  return () => Promise.resolve(fixed);
}
