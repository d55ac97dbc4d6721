import { AxError, UsageError } from "../../lib/base/errors.ts";
import { Address } from "../../lib/ax25/frame/address.ts";
import { parseFilter } from "../../lib/analysis/text/filter.ts";
import { stopOnSignal } from "../common/interrupt.ts";
import type { CharsetName } from "../terminal/charsets.ts";
import { Desk } from "./desk.ts";
import { showDesk } from "./screen.ts";
import { chooseStation, type StationFlags } from "./station_choice.ts";
import { parseTheme } from "./theme.ts";
import { welcome } from "./welcome.ts";

export interface ConsoleFlags extends StationFlags {
  answer?: true;
  filter?: string;
  charset?: CharsetName;
  colours?: string;
  mouse: boolean;
}

export async function runConsole(wheres: string[], flags: ConsoleFlags): Promise<void> {
  const { attach, filter = "", charset = "utf-8", colours = Deno.env.get("AX_COLOURS") } = flags;
  if (attach && wheres.length > 0) {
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
      wheres,
      flags,
      stack,
      stop.signal,
    );
    const view = await controls.view();
    using desk = new Desk({ controls, theme, view, defaults: { call, charset }, isAttached });
    desk.monitor.filter.expression = filter;
    using _watch = await watch(desk);
    if (flags.answer) {
      const own = call ?? view.call;
      if (own === undefined) throw new UsageError("--answer needs a callsign: give --call");
      await desk.answer(own);
    }
    welcome(desk, isSimulated);
    await showDesk(desk, flags.mouse, stop.signal);
  } catch (error) {
    throw error === stop.signal.reason ? new AxError("interrupted") : error;
  } finally {
    // From here on, Ctrl-C ends the process and does not wait for the goodbyes.
    stop.abort();
  }
}

function watch(desk: Desk): Promise<Disposable> {
  const started = Date.now();
  return desk.controls.watch({
    packet(packet): void {
      desk.monitor.add(packet);
      desk.unproto.add(packet);
    },
    event(event): void {
      desk.monitor.addEvent(event);
      const isGrave = event.type === "port-down" || event.type === "error";
      if (isGrave && event.time >= started) desk.flash(event.message, true);
    },
  });
}
