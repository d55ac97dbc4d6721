import { ConnectionError } from "../../lib/ax25/connection/carrier.ts";
import { Address } from "../../lib/ax25/frame/address.ts";
import { parsePath } from "../../lib/ax25/frame/path.ts";
import { AxError, UsageError } from "../../lib/base/errors.ts";
import { planPort, Station } from "../../lib/features/station.ts";
import type { Hop, StationEvent } from "../../lib/mod.ts";
import { splitPath } from "../../lib/station/target.ts";
import { oneOf, type TypedCommand } from "../command_line/command.ts";
import { stopOnSignal } from "../common/interrupt.ts";
import { say } from "../common/messages.ts";
import {
  CALL_FLAG,
  CONFIG_FLAG,
  PLUGIN_FLAG,
  PORT_HELP,
  StationChoices,
} from "../common/station_options.ts";
import { CHARSET_FLAG, type CharsetName } from "../terminal/charsets.ts";
import { SessionLog } from "../terminal/session_log.ts";
import { runTerminal } from "../terminal/terminal.ts";

const VERSIONS = ["auto", "2.0", "2.2"] as const;
/** The events that the command's own messages do not already tell. */
const SHOWN_EVENTS: readonly StationEvent["type"][] = ["port-down", "port-up", "notice", "error"];

interface ConnectFlags {
  call?: string;
  config?: string;
  plugin?: string[];
  raw?: true;
  wait?: true;
  ax25?: typeof VERSIONS[number];
  charset?: CharsetName;
  log?: string;
}

export const command: TypedCommand<[port: string, dest: string, via: string[]], ConnectFlags> = {
  description: "call a station, from a terminal or a pipe",
  usage: "[options] <port> <dest> [via <digipeaters>]",
  operands: {
    "<port>": PORT_HELP,
    "<dest>": "the station to call",
    "[via...]": "the word via, then digipeaters, as in: via N0DIG,N1DIG",
  },
  flags: {
    call: CALL_FLAG,
    config: CONFIG_FLAG,
    plugin: PLUGIN_FLAG,
    raw: { help: "pass bytes unchanged, with no editing or escapes" },
    wait: { help: "stay after the end of the input, until the other station hangs up" },
    ax25: {
      value: "<version>",
      help: "2.0, 2.2, or auto to try 2.2 and fall back (default: auto)",
      ...oneOf("an AX.25 version", VERSIONS),
    },
    charset: CHARSET_FLAG,
    log: { value: "<file>", help: "add the session to a file" },
  },
  notes: "At a terminal, ~. hangs up and ~? lists the other escapes.",
  examples: {
    "Call a mailbox": "ax connect /dev/ttyUSB0 N0BBS-1 --call N0CALL",
    "Through a digipeater": "ax connect tcp://localhost:8001 N0BBS-1 via N0DIG --call N0CALL",
    "List messages from a script":
      "printf 'L\\nB\\n' | ax connect /dev/ttyUSB0 N0BBS-1 --wait --call N0CALL",
    "Send a file at 9600 bit/s":
      "ax connect '/dev/ttyUSB0?bitrate=9600' N0CALL-5 --raw --call N0CALL < photo.jpg",
  },
  run: connect,
};

async function connect(
  portArg: string,
  dest: string,
  path: string[],
  { call, config, plugin, ax25, log: logPath, ...flags }: ConnectFlags,
): Promise<void> {
  const choices = new StationChoices({ call, config, plugin });
  const chosen = await choices.port(portArg);
  const { name, entry } = chosen;
  if (ax25 && planPort(name, entry).settings.links === "engine") {
    throw new UsageError("--ax25 cannot be used with links=engine: the engine chooses the version");
  }
  const [local, remote, via] = [await choices.ownCall(entry), Address.parse(dest), parseVia(path)];
  using log = new SessionLog();
  if (logPath !== undefined) log.open(logPath);
  const stop = stopOnSignal();
  const { signal } = stop;
  // Progress messages are only for a person at a terminal.
  const interactive = Deno.stdin.isTerminal() && Deno.stderr.isTerminal();
  let note = say;
  // A person can ask again for what a reset has lost, but a file would be left with a gap.
  const onReset = Deno.stdin.isTerminal() && Deno.stdout.isTerminal()
    ? (): void => note(new ConnectionError("reset", `${remote}`).message)
    : undefined;
  let station: Station | undefined;
  try {
    station = await Station.open({
      netrom: false,
      call: local,
      ports: await choices.portsFor({ ...chosen, entry: { ...entry, ...ax25 && { ax25 } } }),
      onEvent: ({ type, message }: StationEvent): void => {
        if (SHOWN_EVENTS.includes(type)) note(message);
      },
      signal,
    });
    if (interactive) say(`calling ${remote}`);
    const connection = await station.connect(remote, {
      port: name,
      call: local,
      via,
      by: "sysop",
      onReset,
      signal,
    });
    if (interactive) say(`connected to ${remote}${flags.raw ? "" : "; ~? lists the escapes"}`);
    await runTerminal(connection, { ...flags, log, signal, onStart: (show) => note = show });
    if (interactive) {
      say(await connection.closed === "remote" ? `${remote} hung up` : "disconnected");
    }
  } catch (error) {
    throw error === signal.reason ? new AxError("interrupted") : error;
  } finally {
    // From here on, Ctrl-C ends the process and does not wait for the other station's answer.
    stop.abort();
    // The link has told whether the data arrived, which a port that fails now cannot change.
    await station?.close().catch(() => {});
  }
}

function parseVia(words: string[]): readonly Hop[] {
  if (words.length === 0) return [];
  const { hasVia, digis } = splitPath(words);
  if (!hasVia) {
    const [word] = digis;
    throw new UsageError(`"${word}" follows the station to call: for a path, write via ${word}`);
  }
  const path = parsePath(digis.join());
  if (path.length === 0) throw new UsageError("via needs a digipeater, as in: via N0DIG");
  return path;
}
