import { parsePath } from "../../lib/ax25/frame/path.ts";
import { counted } from "../../lib/base/format.ts";
import { unknownNameError } from "../../lib/base/schema.ts";
import { suggest } from "../../lib/base/spelling.ts";
import { resolvePath } from "../../lib/platform/paths.ts";
import { Address, UsageError } from "../../lib/mod.ts";
import type { Target } from "../../lib/servers/console/controls.ts";
import { splitTarget } from "../../lib/station/target.ts";
import { oneOf } from "../command_line/command.ts";
import { CHARSET_NAMES } from "../terminal/charsets.ts";
import { ConnectionTab } from "./connection_tab.ts";
import type { ConsoleModel } from "./model.ts";
import { TextTab } from "./text_tab.ts";

interface Command {
  /** What follows its name. */
  readonly takes?: string;
  readonly help: string;
  run(model: ConsoleModel, rest: string): unknown;
}

export const COMMANDS: ReadonlyMap<string, Command> = new Map(Object.entries<Command>({
  connect: {
    takes: "[PORT] DEST [via PATH] [as CALL]",
    help: "call a station, a node or an app; c for short",
    run: (model, rest): void => model.dial(parseTarget(model, rest, "c N0BBS via N0DIG")),
  },
  disconnect: {
    help: "deliver what waits and hang up; ~. for short",
    run(model): void {
      const tab = connectionOf(model);
      if (tab.state === "idle") throw new UsageError("this tab is not connected");
      tab.hangUp();
    },
  },
  call: {
    takes: "[CALL]",
    help: "set this tab's callsign",
    run(model, rest): void {
      const tab = textTabOf(model);
      tab.call = rest ? `${Address.parse(rest)}` : undefined;
      tab.note(
        `this tab ${tab.sendsText && tab !== model.unproto ? "will next be" : "is"} ${tab.ownCall}`,
      );
    },
  },
  port: {
    takes: "[PORT]",
    help: "set this tab's port",
    run: (model, rest): unknown =>
      textTabOf(model).port = rest ? portNamed(model, rest) : undefined,
  },
  charset: {
    takes: "NAME",
    help: `set this tab's text: ${CHARSET_NAMES.join(", ")}`,
    run(model, rest): void {
      const tab = textTabOf(model);
      if (rest) tab.charset = oneOf("a charset", CHARSET_NAMES).parse(rest);
      tab.note(`this tab's text is ${tab.charset}`);
    },
  },
  to: {
    takes: "[PORT] DEST [via PATH] [as CALL]",
    help: "say where unproto text goes",
    run(model, rest): void {
      const { unproto } = model;
      const { dest, via, port = unproto.port, call = unproto.call } = parseTarget(
        model,
        rest,
        "to CQ",
      );
      model.current = Object.assign(unproto, { dest: `${Address.parse(dest)}`, via, port, call });
    },
  },
  answer: {
    takes: "[CALL|off]",
    help: "take calls, each in a tab",
    async run(model, rest): Promise<void> {
      const own = model.current instanceof TextTab ? model.current.ownCall : model.view.call;
      if (rest.toLowerCase() !== "off") await model.answer(`${Address.parse(rest || (own ?? ""))}`);
      else for (const [call, each] of model.answered) model.answered.delete(call) && each.close();
      model.tell(`answering ${[...model.answered.keys()].join(", ") || "no calls"}`);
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
    async run(model, rest): Promise<void> {
      if (!/^\S{1,80}$/.test(rest)) {
        throw new UsageError("drop takes a session's number from the Links tab, or a callsign");
      }
      model.tell(`dropped ${counted(await model.controls.drop(rest), "session")}`);
    },
  },
  new: { help: "open a tab", run: (model): unknown => model.current = model.addTab() },
  close: { help: "close this tab", run: (model): void => model.closeTab() },
  clear: { help: "empty this tab", run: (model): void => model.current.clear?.() },
  quit: { help: "hang up and leave", run: (model): void => model.quit.resolve() },
}));

const ABBREVIATIONS = new Map([["c", "connect"], ["d", "disconnect"], [".", "disconnect"]]);

/** Obeys a command, which comes without its tilde. A mistake throws an `AxError`. */
export function runCommand(model: ConsoleModel, line: string): unknown {
  const [word] = line.trim().split(/\s/);
  const name = word.toLowerCase();
  const command = COMMANDS.get(ABBREVIATIONS.get(name) ?? name);
  if (command) return command.run(model, line.trim().slice(word.length).trim());
  const guess = suggest(name, [...COMMANDS.keys()]);
  const cure = guess.endsWith("?") ? guess : "F1 lists them";
  throw new UsageError(`"${word}" is not a command, and was not sent; ${cure}`);
}

export async function capture(model: ConsoleModel, written: string): Promise<void> {
  const tab = model.current;
  if (!tab.capture) throw new UsageError("only a conversation or the monitor can be captured");
  const before = tab.capture.path;
  if (written === "") tab.capture.close();
  else await tab.capture.open(resolvePath(Deno.cwd(), written));
  const ended = before ? `captured to ${before}` : "this tab is not being captured";
  model.tell(written ? `capturing to ${tab.capture.path}` : ended, false, tab);
}

function escape(name: string, takes: string | undefined, help: string): Command {
  return {
    takes,
    help,
    run: (model, rest): void => connectionOf(model).escape(`~${name} ${rest}`),
  };
}

function parseTarget(model: ConsoleModel, text: string, example: string): Target {
  const [, where, call] = /^(.*?)(?:\s+as\s+(\S+))?$/is.exec(text) ?? [];
  const { port, name: dest, hasVia, digis } = splitTarget(where.split(/\s+/));
  if (!dest || hasVia !== digis.length > 0 || port && /^(v|via|as)$/i.test(dest)) {
    throw new UsageError(`write [PORT] DEST [via PATH] [as CALL], as in: ${example}`);
  }
  return {
    dest,
    port: port && portNamed(model, port),
    via: hasVia ? parsePath(digis.join()).map(({ address }) => address).join() : undefined,
    call: call && `${Address.parse(call)}`,
  };
}

function portNamed({ view }: ConsoleModel, name: string): string {
  const names = view.ports.map((port) => port.name);
  if (names.includes(name)) return name;
  throw unknownNameError("port", name, names);
}

function textTabOf({ current }: ConsoleModel): TextTab {
  if (current instanceof TextTab) return current;
  throw new UsageError("that is for a connection's tab, or for Unproto");
}

function connectionOf({ current }: ConsoleModel): ConnectionTab {
  if (current instanceof ConnectionTab) return current;
  throw new UsageError("that is for a connection's tab");
}
