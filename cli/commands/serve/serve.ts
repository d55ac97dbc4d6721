import { systemClock } from "../../../lib/base/clock.ts";
import { UsageError } from "../../../lib/base/errors.ts";
import { sleep } from "../../../lib/base/wait.ts";
import { defaultDataFolder } from "../../../lib/platform/paths.ts";
import { RunningStation } from "../../../lib/config/running_station.ts";
import { SHIPPED_APPS } from "../../../lib/features/apps/catalogue.ts";
import type { StationEvent } from "../../../lib/mod.ts";
import { EventFeed } from "../../../lib/servers/console/event_feed.ts";
import { Reloader } from "../../../lib/station/services.ts";
import type { Station } from "../../../lib/station/station.ts";
import type { TypedCommand } from "../../command_line/command.ts";
import { reloadOnSignal, stopOnSignal } from "../../common/interrupt.ts";
import { LISTEN_FLAGS } from "../../common/listen_options.ts";
import { announce, showStack } from "../../common/messages.ts";
import { type ServeFlags, serveSettings } from "../../common/serve_settings.ts";
import {
  CALL_FLAG,
  CONFIG_FLAG,
  DATA_FLAG,
  PLUGIN_FLAG,
  PORT_HELP,
} from "../../common/station_options.ts";
import { watchdogOnDemand } from "../../watchdog/on_demand.ts";
import { surviveStrayErrors } from "./stray_errors.ts";

export const command: TypedCommand<[ports: string[]], ServeFlags> = {
  description: "run a station that answers calls, from flags or from the station file",
  operands: { "[port...]": `${PORT_HELP} (default: all of the file's)` },
  flags: {
    call: CALL_FLAG,
    alias: { value: "<name>", help: "a second name for the app at the station's own address" },
    app: {
      value: "<name|script>",
      help: `${Object.keys(SHIPPED_APPS).join(", ")}, a script, or an app of the station file; ` +
        "repeat it for more",
      choices: Object.keys(SHIPPED_APPS),
      repeats: true,
    },
    config: CONFIG_FLAG,
    plugin: PLUGIN_FLAG,
    data: DATA_FLAG,
    log: { value: "<file>", help: "add connections and other events to a file" },
    stdio: { help: "be the first app's caller yourself, on standard input and output" },
    wait: { help: "with --stdio, stay after the end of the input until the app hangs up" },
    ...LISTEN_FLAGS,
  },
  notes: `An address is [host:]port, on loopback by default, with settings as in
0.0.0.0:8001?allow=192.168.1.0/24. All but AGW, APRS, RHP and HTTP take
pty:/path or a serial device. Repeat a flag for more addresses.

SIGHUP reads the station file and changed scripts again.`,
  examples: {
    "Try an app with no radio": "ax serve --stdio --app ./game.ts",
    "Put it on the air": "ax serve /dev/ttyUSB0 --call N0CALL --app ./game.ts",
    "A mailbox on N0CALL and chat on N0CALL-1":
      "ax serve tcp://localhost:8001 --call N0CALL --app mailbox --app chat",
    "Share a TNC with AGW and KISS programs":
      "ax serve /dev/ttyUSB0 --call N0CALL --agw 8000 --kiss 8001 --kiss pty:/tmp/kiss",
    "A node that takes telnet, and a TNC2 for an older program":
      "ax serve /dev/ttyUSB0 --call N0CALL --telnet 2323 --tnc2 pty:/tmp/tnc",
    "Watch it in a web browser": "ax serve sim: --call N0CALL --http 8080",
    "Run a station file": "ax serve --config station.yaml",
  },
  run: serve,
};

async function serve(portArgs: string[], flags: ServeFlags): Promise<void> {
  if (flags.wait && !flags.stdio) throw new UsageError("--wait goes with --stdio");
  const stop = stopOnSignal();
  const { signal } = stop;
  const updateWatchdog = watchdogOnDemand(signal, flags.stdio === true);
  const started = Promise.withResolvers<RunningStation>();
  const reload = async (): Promise<boolean> => {
    const running = await started.promise;
    const next = serveSettings(portArgs, flags).then(updateWatchdog);
    const done = await running.reload(next);
    if (done) settings = await next;
    else await updateWatchdog(settings).catch(() => {/* The reload has reported it. */});
    if (done) announceAddresses(running.station);
    return done;
  };
  reloadOnSignal(reload, () => stop.abort());

  let note = announce;
  const events = new EventFeed();
  const onEvent = ({ type, message, error, app }: StationEvent): void => {
    note(message);
    events.add({ type, message });
    if (error) showStack(error);
    // A station outlives its apps' errors, but a trial of one app has failed.
    if (type === "error" && flags.stdio && app !== undefined) Deno.exitCode = 1;
    if (type !== "port-ended" || flags.stdio) return;
    started.promise.then(({ station }) => {
      if ([...station.ports.values()].every(({ state }) => state === "closed")) stop.abort();
    });
  };
  surviveStrayErrors(onEvent);

  let settings = await serveSettings(portArgs, flags).then(updateWatchdog);
  if (flags.stdio && settings.apps.length === 0) {
    throw new UsageError("--stdio needs an app to call: add one, as in --app echo");
  }
  await using running = await RunningStation.start(settings, { onEvent, signal })
    .catch((error) => signal.aborted ? undefined : Promise.reject(error));
  if (!running) return;
  started.resolve(running);
  running.station.services.add(new Reloader(reload));
  // A service may have no home, and then only its own data folder is left.
  const { listenForConsoles } = await import("../../../lib/servers/console/listener.ts");
  const folders = [defaultDataFolder(), ...settings.data ? [settings.data] : []];
  await using _consoles = flags.stdio
    ? undefined
    : listenForConsoles(running.station, events, folders, note);
  announceAddresses(running.station);
  if (flags.stdio) {
    const { callLocally } = await import("./local_caller.ts");
    await callLocally(running.station, { wait: flags.wait, signal, onStart: (show) => note = show })
      .catch((error) => signal.aborted || Promise.reject(error));
    note = announce;
  } else {
    await until(signal);
    if (running.station.connections.length > 0) {
      announce("hanging up; a second signal does not wait");
    }
  }
  stop.abort();
}

/** Says what can be called, and where. */
function announceAddresses({ apps, ports, call }: Station): void {
  if (ports.size === 0) return;
  for (const { name, addresses } of apps) {
    for (const [address, places] of Map.groupBy(addresses, ([, address]) => `${address}`)) {
      const labels = places.map(([port]) => ports.get(port)?.label ?? port);
      announce(`${name} answers as ${address} on ${labels.join(", ")}`);
    }
  }
  const names = [...ports.values()].map(({ label }) => label).join(", ");
  if (!call) announce(`only listening on ${names}, for lack of a callsign`);
  else if (apps.length === 0) announce(`${call} is on ${names}, with no app to answer calls`);
}

/** Signal listeners alone do not keep a process alive, and a timer does. */
function until(signal: AbortSignal): Promise<void> {
  return sleep(systemClock, Infinity, signal).catch(() => {});
}
