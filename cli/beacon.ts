import type { Command } from "@commander-js/extra-typings";
import type { AprsOptions } from "../lib/aprs/encode.ts";
import { AxError, UsageError } from "../lib/core/errors.ts";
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

interface BeaconFlags extends AprsOptions {
  call?: string;
  config?: string;
  to?: string;
  via?: string;
  pid?: string;
  file?: string;
  every?: string;
  dryRun?: boolean;
}

const APRS_FLAGS: readonly (keyof AprsOptions)[] = [
  ...["position", "symbol", "altitude", "comment", "compressed", "ambiguity", "messaging"] as const,
  ...["object", "killed", "status", "message", "addressee", "messageId"] as const,
];

/** Where a beacon goes unless --to says otherwise, and how to get each one's text. */
interface Content {
  readonly to: string;
  next(): string | Uint8Array | Promise<Uint8Array>;
}

export function register(program: Command): void {
  program.command("beacon")
    .description("send text or an APRS packet, once or at intervals")
    .argument("<port>", PORT_HELP)
    .argument("[text]", "what to send, with <0xNN> for any byte (default: standard input)")
    .addOption(callOption())
    .addOption(configOption())
    .option("--to <call>", "the destination (default: ID, or APZAX for APRS)")
    .option("--via <calls>", "digipeaters, as in WIDE1-1,WIDE2-1")
    .option("--pid <byte>", "the protocol identifier, as in 0xCC (default: 0xF0, plain text)")
    .option("--file <file>", "take the text from a file, read afresh for each beacon")
    .option("--every <interval>", "keep sending, as in 30m")
    .option("--dry-run", "print the frame, and open no port")
    .optionsGroup("APRS, in place of a text:")
    .option("--position <place>", "degrees as in 51.5,-0.12, or a locator as in IO91wm")
    .option(
      "--symbol <symbol>",
      "a name such as car, or two characters such as /> (default: house)",
    )
    .option("--altitude <height>", "as in 120m or 400ft")
    .option("--comment <text>", "text after the position")
    .option("--compressed", "use the shorter and finer form of position")
    .option("--ambiguity <digits>", "withhold 1 to 4 digits of the position", Number)
    .option("--messaging", "say that this station takes messages")
    .option("--object <name>", "the position is that of something else, with this name")
    .option("--killed", "withdraw the object")
    .option("--status <text>", "send a status")
    .option("--message <text>", "send a message")
    .option("--addressee <call>", "whom the message is for, or BLN1 for a bulletin")
    .option("--message-id <id>", "up to 5 letters and digits, which ask for an ack")
    .optionsGroup("Options:")
    .addHelpText(
      "after",
      examples({
        "Send one beacon": 'ax beacon /dev/ttyUSB0 "On the air" --call N0CALL',
        "An APRS position through Dire Wolf, as from cron":
          "ax beacon tcp://localhost:8001 --position 51.5,-0.12 --call N0CALL-1 --via WIDE1-1",
        "An APRS message":
          'ax beacon /dev/ttyUSB0 --message "Net at 8" --addressee N0CALL-7 --call N0CALL',
        "Send a file's current text every half hour":
          "ax beacon /dev/ttyUSB0 --file weather.txt --every 30m --call N0CALL",
        "See what would be sent": "uptime | ax beacon /dev/ttyUSB0 --call N0CALL --dry-run",
      }),
    )
    .action(beacon);
}

async function beacon(where: string, text: string | undefined, flags: BeaconFlags): Promise<void> {
  const choices = new StationChoices(flags);
  const chosen = await choices.port(where);
  const { name, entry } = chosen;
  const call = await choices.ownCall(entry);
  const interval = flags.every === undefined ? undefined : parseInterval(flags.every);
  const { paclen } = planPort(name, entry).settings;
  const pid = flags.pid === undefined ? undefined : parsePid(flags.pid);
  const route = createFrame({ src: call, dest: flags.to ?? "ID", via: flags.via, pid });
  const content = await aprsContent(text, flags) ?? await textContent(text, flags.file);
  const empty = { ...route, type: "UI", dest: flags.to ?? content.to } as const;
  const nextFrame = async (): Promise<Frame> =>
    createFrame({ ...empty, info: beaconInfo(await content.next(), pid, paclen) });

  const first = await nextFrame();
  if (flags.dryRun) return console.log(`${first}`);
  await using station = await Station.open({
    netrom: false,
    call,
    ports: await choices.portsFor(chosen),
    // One beacon either leaves or fails, and has nothing else to tell.
    onEvent: interval ? sayTrouble : undefined,
  });
  const port = station.ports.get(name)!;
  await port.send(first);
  if (!interval && port.stats.dropped.unroutable > 0) {
    throw new AxError(`not sent: nobody on ${name} takes it`);
  }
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

/** The packet that the APRS flags describe, if there are any. */
async function aprsContent(
  text: string | undefined,
  flags: BeaconFlags,
): Promise<Content | undefined> {
  if (!APRS_FLAGS.some((name) => name in flags)) return undefined;
  const { pid, file, every, message, addressee = "" } = flags;
  if (text !== undefined || file !== undefined || pid !== undefined) {
    throw new UsageError("APRS flags take no text, --file or --pid: use --comment or --status");
  }
  if (every && message && !/^BLN/i.test(addressee)) {
    throw new UsageError("only a bulletin may be repeated: leave out --every, or address BLN1");
  }
  const { APRS_DESTINATION, encodeAprs } = await import("../lib/aprs/encode.ts");
  return { to: APRS_DESTINATION, next: () => encodeAprs(flags, Date.now()) };
}

async function textContent(text: string | undefined, file: string | undefined): Promise<Content> {
  if (file !== undefined) {
    if (text !== undefined) throw new UsageError("give either the text or --file, not both");
    return { to: "ID", next: () => readBeaconFile(file) };
  }
  if (text === undefined && Deno.stdin.isTerminal()) {
    throw new UsageError("give the beacon's text as an argument, with --file, or through a pipe");
  }
  const fixed = text === undefined || text === "-" ? await readBeacon(Deno.stdin.readable) : text;
  return { to: "ID", next: () => fixed };
}
