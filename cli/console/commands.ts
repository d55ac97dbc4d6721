import { resolvePath } from "../../lib/config/locations.ts";
import { UsageError } from "../../lib/base/errors.ts";
import { unknownNameError } from "../../lib/base/schema.ts";
import { suggest } from "../../lib/base/spelling.ts";
import { counted } from "../../lib/base/format.ts";
import { Address } from "../../lib/ax25/frame/address.ts";
import { parsePath } from "../../lib/ax25/frame/path.ts";
import type { Target } from "../../lib/servers/console/controls.ts";
import { oneOf } from "../command_line/command.ts";
import { CHARSET_NAMES } from "../terminal/charsets.ts";
import { ConnectionTab } from "./connection_tab.ts";
import type { Desk } from "./desk.ts";
import { TextTab } from "./text_tab.ts";

interface Command {
  /** What follows its name. */
  readonly takes?: string;
  readonly help: string;
  run(desk: Desk, rest: string): unknown;
}

const TARGET = /^(?:(\S+)\s+)??(\S+)(?:\s+v(?:ia)?\s+(.+?))?(?:\s+as\s+(\S+))?$/i;

export const COMMANDS: ReadonlyMap<string, Command> = new Map(Object.entries<Command>({
  connect: {
    takes: "[PORT] DEST [via PATH] [as CALL]",
    help: "call a station, a node or an app; c for short",
    run: (desk, rest): void => desk.dial(parseTarget(desk, rest, "c N0BBS via N0DIG")),
  },
  disconnect: {
    help: "deliver what waits and hang up; ~. for short",
    run(desk): void {
      const tab = connectionOf(desk);
      if (tab.state === "idle") throw new UsageError("this tab is not connected");
      tab.hangUp();
    },
  },
  call: {
    takes: "[CALL]",
    help: "set this tab's callsign",
    run(desk, rest): void {
      const tab = textTabOf(desk);
      tab.call = rest ? `${Address.parse(rest)}` : undefined;
      tab.note(
        `this tab ${tab.talks && tab !== desk.unproto ? "will next be" : "is"} ${tab.ownCall}`,
      );
    },
  },
  port: {
    takes: "[PORT]",
    help: "set this tab's port",
    run: (desk, rest): unknown => textTabOf(desk).port = rest ? portNamed(desk, rest) : undefined,
  },
  charset: {
    takes: "NAME",
    help: `set this tab's text: ${CHARSET_NAMES.join(", ")}`,
    run(desk, rest): void {
      const tab = textTabOf(desk);
      if (rest) tab.charset = oneOf("a charset", CHARSET_NAMES).parse(rest);
      tab.note(`this tab's text is ${tab.charset}`);
    },
  },
  to: {
    takes: "[PORT] DEST [via PATH] [as CALL]",
    help: "say where unproto text goes",
    run(desk, rest): void {
      const { unproto } = desk;
      const { dest, via, port = unproto.port, call = unproto.call } = parseTarget(
        desk,
        rest,
        "to CQ",
      );
      desk.current = Object.assign(unproto, { dest: `${Address.parse(dest)}`, via, port, call });
    },
  },
  answer: {
    takes: "[CALL|off]",
    help: "take calls, each in a tab",
    async run(desk, rest): Promise<void> {
      const own = desk.current instanceof TextTab ? desk.current.ownCall : desk.view.call;
      if (rest.toLowerCase() !== "off") await desk.answer(`${Address.parse(rest || (own ?? ""))}`);
      else for (const [call, each] of desk.answered) desk.answered.delete(call) && each.close();
      desk.tell(`answering ${[...desk.answered.keys()].join(", ") || "no calls"}`);
    },
  },
  filter: {
    takes: "[EXPRESSION]",
    help: "filter the monitor, as ax monitor does",
    run({ monitor }, rest): void {
      monitor.filter.expression = rest;
      monitor.refilter();
    },
  },
  log: { takes: "[FILE]", help: "capture this tab to a file, or stop", run: capture },
  send: escape("send", "FILE", "send a text file"),
  binary: escape("binary", "FILE", "send a file byte for byte"),
  status: escape("status", undefined, "show the link and its counts"),
  drop: {
    takes: "NUMBER|CALL",
    help: "hang up on a caller, link or circuit",
    async run(desk, rest): Promise<void> {
      if (!/^\S{1,80}$/.test(rest)) {
        throw new UsageError("drop takes a session's number from the Links tab, or a callsign");
      }
      desk.tell(`dropped ${counted(await desk.controls.drop(rest), "session")}`);
    },
  },
  new: { help: "open a tab", run: (desk): unknown => desk.current = desk.addTab() },
  close: { help: "close this tab", run: (desk): void => desk.closeTab() },
  clear: { help: "empty this tab", run: (desk): void => desk.current.clear?.() },
  quit: { help: "hang up and leave", run: (desk): void => desk.over.resolve() },
}));

const SHORT = new Map([["c", "connect"], ["d", "disconnect"], [".", "disconnect"]]);

/** Obeys a command, which comes without its tilde. A mistake throws an `AxError`. */
export function runCommand(desk: Desk, line: string): unknown {
  const [word] = line.trim().split(/\s/);
  const name = word.toLowerCase();
  const command = COMMANDS.get(SHORT.get(name) ?? name);
  if (command) return command.run(desk, line.trim().slice(word.length).trim());
  const guess = suggest(name, [...COMMANDS.keys()]);
  const cure = guess.endsWith("?") ? guess : "F1 lists them";
  throw new UsageError(`"${word}" is not a command, and was not sent; ${cure}`);
}

export async function capture(desk: Desk, written: string): Promise<void> {
  const tab = desk.current;
  if (!tab.capture) throw new UsageError("only a conversation or the monitor can be captured");
  const before = tab.capture.path;
  if (written === "") tab.capture.close();
  else await tab.capture.open(resolvePath(Deno.cwd(), written));
  const ended = before ? `captured to ${before}` : "this tab is not being captured";
  desk.tell(written ? `capturing to ${tab.capture.path}` : ended, false, tab);
}

function escape(name: string, takes: string | undefined, help: string): Command {
  return { takes, help, run: (desk, rest): void => connectionOf(desk).escape(`~${name} ${rest}`) };
}

function parseTarget(desk: Desk, text: string, example: string): Target {
  const [, port, dest, via, call] = TARGET.exec(text) ?? [];
  if (!dest || port && /^(v|via|as)$/i.test(dest)) {
    throw new UsageError(`write [PORT] DEST [via PATH] [as CALL], as in: ${example}`);
  }
  return {
    dest,
    port: port && portNamed(desk, port),
    via: via && parsePath(via).map(({ address }) => address).join(),
    call: call && `${Address.parse(call)}`,
  };
}

function portNamed({ view }: Desk, name: string): string {
  const names = view.ports.map((port) => port.name);
  if (names.includes(name)) return name;
  throw unknownNameError("port", name, names);
}

function textTabOf({ current }: Desk): TextTab {
  if (current instanceof TextTab) return current;
  throw new UsageError("that is for a connection's tab, or for Unproto");
}

function connectionOf({ current }: Desk): ConnectionTab {
  if (current instanceof ConnectionTab) return current;
  throw new UsageError("that is for a connection's tab");
}
