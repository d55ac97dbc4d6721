import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { type Connection, Station } from "../../lib/mod.ts";
import { Running } from "./command.ts";
import { tempFolder } from "./temp.ts";
import { until } from "./until.ts";

/** What LinBPQ says to INFO. It is long enough to need several frames. */
export const INFO = Array.from(
  { length: 20 },
  (_, i) => `Line ${i} about a node that exists for a test`,
);

const LINK = ["MAXFRAME=4", "FRACK=2000", "RESPTIME=200", "RETRIES=10"];

function configuration(call: string, alias: string, lines: string[]) {
  const node = ["SIMPLE", `NODECALL=${call}`, `NODEALIAS=${alias}`, "LOCATOR=NONE"];
  return [...node, "INFOMSG:", ...INFO, "***", ...lines, ""].join("\n");
}

function start(cwd: string, ...wrapper: string[]) {
  const [program, ...args] = [...wrapper, "stdbuf", "-oL", resolve(Deno.env.get("LINBPQ") ?? "")];
  return new Running(program, args, { cwd });
}

/** N0BPQ-1 at the far end of a serial cable, on which what ax sends is recorded. */
export async function linBpqOnCable() {
  await using stack = new AsyncDisposableStack();
  const folder = stack.use(tempFolder());
  const [ours, theirs, sent] = ["ours", "theirs", "sent.kiss"].map((name) => folder.file(name));
  const ends = [ours, theirs].map((link) => `pty,raw,echo=0,link=${link}`);
  stack.use(new Running("socat", ["-r", sent, ...ends]));
  await until(() => existsSync(ours) && existsSync(theirs));
  const port = [
    "PORT",
    "ID=KISS",
    "TYPE=ASYNC",
    "PROTOCOL=KISS",
    `COMPORT=${theirs}`,
    "SPEED=9600",
  ];
  const lines = [...port, "CHANNEL=A", ...LINK, "PACLEN=128", "ENDPORT"];
  folder.file("bpq32.cfg", configuration("N0BPQ-1", "TEST", lines));
  // LinBPQ listens on every address and calls home, so it gets a network of its own.
  const alone = [
    "unshare",
    "--map-root-user",
    "--net",
    "sh",
    "-c",
    'ip link set lo up && exec "$@"',
  ];
  await stack.use(start(folder.path, ...alone, "sh")).shows(/Initialising Port 01/);
  return Object.assign(stack.move(), { port: `${ours}?bitrate=9600`, sent });
}

/** A port of bpq32.cfg, with AXUDP on port `udp` and its partners on the next port up. */
export function axudpPort(udp: number, partners: string[], lines: string[] = []) {
  return [
    ...["PORT", "ID=AXUDP", "DRIVER=BPQAXIP", ...LINK, "PACLEN=236", ...lines, "CONFIG"],
    ...[`UDP ${udp}`, "BROADCAST NODES"],
    ...partners.map((call, index) => `MAP ${call} 127.0.0.1 UDP ${udp + 1}${index ? "" : " B"}`),
    "ENDPORT",
  ];
}

/** LinBPQ with these lines in bpq32.cfg, and other files, for a test that `testInNetwork` runs. */
export async function startLinBpq(
  {
    call = "N0BPQ-1",
    alias = "TEST",
    lines = [] as string[],
    files = {} as Record<string, string>,
  },
) {
  assert(Deno.env.has("AX_TEST_IN_NETWORK"), "LinBPQ calls home, so it needs a network of its own");
  await using stack = new AsyncDisposableStack();
  const folder = stack.use(tempFolder());
  folder.file("bpq32.cfg", configuration(call, alias, lines));
  for (const [name, text] of Object.entries(files)) folder.file(name, text);
  const running = stack.use(start(folder.path));
  const ports = lines.filter((line) => line === "PORT").length;
  await running.shows(new RegExp(`Initialising Port 0${ports}`));
  return Object.assign(stack.move(), { running });
}

export interface LinBpqNodeOptions {
  call: string;
  alias: string;
  /** The callsign of its one NET/ROM neighbour. */
  neighbour: string;
  /** The first of the four UDP ports that it and its partners use. */
  udp: number;
  /** More lines of bpq32.cfg: for the node, and for the port to the neighbour. */
  node?: string[];
  port?: string[];
}

/**
 * A LinBPQ node with two AXUDP ports, for a test that `testInNetwork` runs. `url` is the
 * neighbour's end of the first, and `login` calls the node from the station `user`, on the second.
 */
export async function linBpqNode(options: LinBpqNodeOptions) {
  const { call, alias, neighbour, udp, node = [], port = [] } = options;
  await using stack = new AsyncDisposableStack();
  const url = (own: number) => `axudp://127.0.0.1:${own}?local=${own + 1}`;
  const lines = [
    ...["MINQUAL=10", "L4DELAY=1", ...node],
    ...axudpPort(udp, [neighbour], ["QUALITY=200", ...port]),
    ...axudpPort(udp + 2, ["N0USER"], ["QUALITY=0"]),
  ];
  stack.use(await startLinBpq({ call, alias, lines }));
  const user = stack.use(await Station.open({ call: "N0USER", ports: { node: url(udp + 2) } }));
  return Object.assign(stack.move(), { url: url(udp), user, login: () => user.connect(call) });
}

/** Sends a line, and gives all that comes up to the first line that matches. */
export async function ask(connection: Connection, command: string, last: RegExp, seconds = 60) {
  await connection.writeLine(command);
  const lines: string[] = [];
  try {
    for await (const line of connection.lines({ signal: AbortSignal.timeout(seconds * 1000) })) {
      lines.push(line);
      if (last.test(line)) return lines.join("\n");
    }
  } catch (error) {
    lines.push(`${error}`);
  }
  throw new Error(`no ${last} in the answer to ${command}:\n${lines.join("\n")}`);
}
