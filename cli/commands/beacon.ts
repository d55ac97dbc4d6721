import type { AprsOptions } from "../../lib/aprs.ts";
import { createFrame } from "../../lib/ax25/frame/create.ts";
import { AxError, UsageError } from "../../lib/base/errors.ts";
import { parseInteger } from "../../lib/base/schema.ts";
import { repeat } from "../../lib/base/wait.ts";
import {
  beaconInfo,
  parseInterval,
  readBeacon,
  readBeaconFile,
} from "../../lib/features/beacons/beacon.ts";
import { portKinds } from "../../lib/features/port_kinds.ts";
import { planPort } from "../../lib/station/port_table.ts";
import { Station } from "../../lib/station/station.ts";
import type { Frame } from "../../lib/mod.ts";
import type { FlagTable, TypedCommand } from "../command_line/command.ts";
import { stopOnSignal } from "../common/interrupt.ts";
import { report } from "../common/messages.ts";
import {
  CALL_FLAG,
  CONFIG_FLAG,
  PLUGIN_FLAG,
  PORT_HELP,
  sayTrouble,
  StationChoices,
} from "../common/station_options.ts";

interface BeaconFlags extends AprsOptions {
  call?: string;
  config?: string;
  plugin?: string[];
  to?: string;
  via?: string;
  pid?: string;
  file?: string;
  every?: string;
  dryRun?: boolean;
}

/** Where a beacon goes unless --to says otherwise, and how to get each one's text. */
interface Content {
  readonly to: string;
  next(): string | Uint8Array | Promise<Uint8Array>;
}

const group = "APRS, in place of a text:";
const APRS_FLAGS: FlagTable<AprsOptions> = {
  position: {
    group,
    value: "<place>",
    help: "degrees as in 51.5,-0.12, or a locator as in IO91wm",
  },
  symbol: {
    group,
    value: "<symbol>",
    help: "a name such as car, or two characters such as /> (default: house)",
  },
  altitude: { group, value: "<height>", help: "as in 120m or 400ft" },
  comment: { group, value: "<text>", help: "text after the position" },
  compressed: { group, help: "use the shorter and finer form of position" },
  ambiguity: {
    group,
    value: "<digits>",
    help: "withhold 1 to 4 digits of the position",
    parse: Number,
  },
  messaging: { group, help: "say that this station takes messages" },
  object: {
    group,
    value: "<name>",
    help: "the position is that of something else, with this name",
  },
  killed: { group, help: "withdraw the object" },
  status: { group, value: "<text>", help: "send a status" },
  message: { group, value: "<text>", help: "send a message" },
  addressee: { group, value: "<call>", help: "whom the message is for, or BLN1 for a bulletin" },
  messageId: { group, value: "<id>", help: "up to 5 letters and digits, which ask for an ack" },
};

export const command: TypedCommand<[port: string, text: string | undefined], BeaconFlags> = {
  description: "send text or an APRS packet, once or at intervals",
  operands: {
    "<port>": PORT_HELP,
    "[text]": "what to send, with <0xNN> for any byte (default: standard input)",
  },
  flags: {
    call: CALL_FLAG,
    config: CONFIG_FLAG,
    plugin: PLUGIN_FLAG,
    to: { value: "<call>", help: "the destination (default: ID, or APZAX for APRS)" },
    via: { value: "<calls>", help: "digipeaters, as in WIDE1-1,WIDE2-1" },
    pid: {
      value: "<byte>",
      help: "the protocol identifier, as in 0xCC (default: 0xF0, plain text)",
    },
    file: { value: "<file>", help: "take the text from a file, read afresh for each beacon" },
    every: { value: "<interval>", help: "keep sending, as in 30m" },
    dryRun: { help: "print the frame, and open no port" },
    ...APRS_FLAGS,
  },
  examples: {
    "Send one beacon": 'ax beacon /dev/ttyUSB0 "On the air" --call N0CALL',
    "An APRS position through Dire Wolf, as from cron":
      "ax beacon tcp://localhost:8001 --position 51.5,-0.12 --call N0CALL-1 --via WIDE1-1",
    "An APRS message":
      'ax beacon /dev/ttyUSB0 --message "Net at 8" --addressee N0CALL-7 --call N0CALL',
    "Send a file's current text every half hour":
      "ax beacon /dev/ttyUSB0 --file weather.txt --every 30m --call N0CALL",
    "See what would be sent": "uptime | ax beacon /dev/ttyUSB0 --call N0CALL --dry-run",
  },
  run: beacon,
};

async function beacon(
  portArg: string,
  text: string | undefined,
  flags: BeaconFlags,
): Promise<void> {
  const choices = new StationChoices(flags);
  const chosen = await choices.port(portArg);
  const { name, entry } = chosen;
  const call = await choices.ownCall(entry);
  const interval = flags.every === undefined ? undefined : parseInterval(flags.every);
  const { paclen } = planPort(name, entry, portKinds).settings;
  const pid = flags.pid === undefined ? undefined : parsePid(flags.pid);
  const route = createFrame({ src: call, dest: flags.to ?? "ID", via: flags.via, pid });
  const content = await aprsContent(text, flags) ?? await textContent(text, flags.file);
  const empty = { ...route, type: "UI", dest: flags.to ?? content.to } as const;
  const nextFrame = async (): Promise<Frame> =>
    createFrame({ ...empty, info: beaconInfo(await content.next(), pid, paclen) });

  const first = await nextFrame();
  if (flags.dryRun) return console.log(`${first}`);
  await using station = await Station.openWith({
    call,
    ports: await choices.portsFor(chosen),
    // A single beacon reports through its exit status.
    onEvent: interval ? sayTrouble : undefined,
  }, { portKinds, links: false });
  const port = station.ports.get(name)!;
  await port.send(first);
  if (!interval && port.stats.dropped.unroutable > 0) {
    throw new AxError(`not sent: nobody on ${port.label} takes it`);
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
  if (!Object.keys(APRS_FLAGS).some((name) => name in flags)) return undefined;
  const { pid, file, every, message, addressee = "" } = flags;
  if (text !== undefined || file !== undefined || pid !== undefined) {
    throw new UsageError("APRS flags take no text, --file or --pid: use --comment or --status");
  }
  if (every && message && !/^BLN/i.test(addressee)) {
    throw new UsageError("only a bulletin may be repeated: leave out --every, or address BLN1");
  }
  const { APRS_DESTINATION, encodeAprs } = await import("../../lib/protocols/aprs/encode.ts");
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
