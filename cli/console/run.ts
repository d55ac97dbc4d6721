import { printable } from "../../lib/base/printable.ts";
import { Address, AxError, parseFilter, UsageError } from "../../lib/mod.ts";
import { stopOnSignal } from "../common/interrupt.ts";
import type { CharsetName } from "../terminal/charsets.ts";
import { ConsoleModel } from "./model.ts";
import { showConsole } from "./screen.ts";
import { chooseStation, type StationFlags } from "./station_choice.ts";
import { parseTheme } from "./theme.ts";

export interface ConsoleFlags extends StationFlags {
  answer?: true;
  filter?: string;
  charset?: CharsetName;
  colours?: string;
  mouse: boolean;
}

export async function runConsole(portArgs: string[], flags: ConsoleFlags): Promise<void> {
  const { attach, filter = "", charset = "utf-8", colours = Deno.env.get("AX_COLOURS") } = flags;
  if (attach && portArgs.length > 0) {
    throw new UsageError("--attach shows the ports of the running station; give no others");
  }
  const theme = parseTheme(colours ?? "", Deno.noColor);
  const call = flags.call === undefined ? undefined : `${Address.parse(flags.call)}`;
  if (filter !== "") parseFilter(filter);
  if (!Deno.stdin.isTerminal() || !Deno.stdout.isTerminal() || Deno.env.get("TERM") === "dumb") {
    throw new UsageError("the console needs a terminal; in a pipe, use ax connect or ax monitor");
  }

  const stop = stopOnSignal("SIGQUIT");
  await using stack = new AsyncDisposableStack();
  try {
    const { controls, isAttached, isSimulated } = await chooseStation(
      portArgs,
      flags,
      stack,
      stop.signal,
    );
    const view = await controls.view();
    using model = new ConsoleModel({
      controls,
      theme,
      view,
      defaults: { call, charset },
      isAttached,
    });
    model.monitor.filter.expression = filter;
    using _watch = await watch(model);
    if (flags.answer) {
      const own = call ?? view.call;
      if (own === undefined) throw new UsageError("--answer needs a callsign: give --call");
      await model.answer(own);
    }
    welcome(model, isSimulated);
    await showConsole(model, flags.mouse, stop.signal);
  } catch (error) {
    throw error === stop.signal.reason ? new AxError("interrupted") : error;
  } finally {
    // From here on, Ctrl-C ends the process and does not wait for links to disconnect.
    stop.abort();
  }
}

function watch(model: ConsoleModel): Promise<Disposable> {
  const started = Date.now();
  return model.controls.watch({
    packet(packet): void {
      model.monitor.add(packet);
      model.unproto.add(packet);
    },
    event(event): void {
      model.monitor.addEvent(event);
      const isSerious = event.type === "port-down" || event.type === "error";
      if (isSerious && event.time >= started) model.flash(event.message, true);
    },
  });
}

const ON_SIM = [
  ["c N0BBS", "a mailbox"],
  ["c N0ECHO via N0DIG", "an echo, through a digipeater"],
  ["c N0NODE", "a node, with another beyond it"],
];
const ON_AIR = [["c CALL [via PATH]", "call a station or a node"]];
const MAX_SUGGESTED_APPS = 3;

/** Puts a few things to try in the first tab. */
function welcome(model: ConsoleModel, isSimulated: boolean): void {
  const { theme: { heading, note, faint }, view, connections: [tab] } = model;
  const apps = view.apps.slice(0, MAX_SUGGESTED_APPS)
    .map(({ name }) => printable(name))
    .map((name) => [`c ${name}`, `use this station's ${name}, as its sysop`]);
  const tips = [
    ...isSimulated ? ON_SIM : [...ON_AIR, ...apps],
    ["Tab", "see unproto text, the monitor, heard stations and nodes"],
    ["F1", "all keys and commands"],
  ];
  const width = Math.max(...tips.map(([what]) => what.length)) + 2;
  const title = isSimulated
    ? `${heading("This channel is simulated")}, and no radio is used. Try:`
    : view.call
    ? `${heading(`${model.isAttached ? "Attached to" : "This is"} ${view.call}`)}. Try:`
    : `${heading("Only listening")}: nothing is sent without a callsign, as from --call.`;
  const rows = tips.map(([what, help]) => `   ${note(what.padEnd(width))}${faint(help)}`);
  for (const row of ["", ` ${title}`, "", ...rows, ""]) tab.print(row);
}
