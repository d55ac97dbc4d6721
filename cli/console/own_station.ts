import { RunningStation } from "../../lib/config.ts";
import { parseSettings } from "../../lib/config/settings.ts";
import type { StationSettings } from "../../lib/config/settings.ts";
import { portKinds } from "../../lib/features/port_kinds.ts";
import type { StationEvent } from "../../lib/mod.ts";
import { parsePortUrl } from "../../lib/net/port_url.ts";
import type { Controls } from "../../lib/servers/console/controls.ts";
import { EventFeed } from "../../lib/servers/console/event_feed.ts";
import { LocalControls } from "../../lib/servers/console/local_controls.ts";
import { serveSettings } from "../common/serve_settings.ts";
import { sharedByDefault } from "../common/station_options.ts";

/** So that the simulated nodes show up with no set-up. */
const SIM_QUALITY = 150;
const SIM_ALIAS = "HOME";

/**
 * Opens ports as `ax serve` would, with the heard list, the ID and NET/ROM but no other service.
 *
 * @param runningCalls Those of running stations, which send their own ID and routes.
 */
export async function openOwnStation(
  portArgs: string[],
  flags: { call?: string; config?: string; plugin?: string[]; data?: string },
  runningCalls: readonly string[],
  stack: AsyncDisposableStack,
  signal: AbortSignal,
): Promise<{ controls: Controls; isAttached: false; isSimulated: boolean }> {
  const { call, alias, ports, heard, id, netrom, ...served } = await serveSettings(portArgs, flags);
  const isSimulated = Object.values(ports).every(({ url }) => portKinds.of(url).isSimulated);
  const callIsRunning = !isSimulated && call !== undefined && runningCalls.includes(call);
  // Simulated neighbours do not belong in the heard list of a real station.
  const data = isSimulated && flags.data === undefined
    ? stack.adopt(Deno.makeTempDirSync(), (path) => Deno.remove(path, { recursive: true }))
    : served.data;
  const withQuality = Object.entries(ports).map(([name, entry]) => {
    const needsOne = isSimulated && !("quality" in parsePortUrl(entry.url).query);
    return [name, needsOne ? { quality: SIM_QUALITY, ...entry } : sharedByDefault(entry)];
  });
  const events = new EventFeed();
  const settings: StationSettings = {
    ...parseSettings({}, Deno.cwd()),
    ...callIsRunning
      ? { id: false, netrom: false }
      : { id, netrom, alias: alias ?? (isSimulated ? SIM_ALIAS : undefined) },
    call,
    data,
    heard,
    ports: Object.fromEntries(withQuality),
  };
  const onEvent = (event: StationEvent): void => events.add(event);
  const running = stack.use(await RunningStation.start(settings, { onEvent, signal }));
  return { controls: new LocalControls(running.station, events), isAttached: false, isSimulated };
}
