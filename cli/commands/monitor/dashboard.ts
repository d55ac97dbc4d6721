import { UsageError } from "../../../lib/base/errors.ts";
import { printable } from "../../../lib/base/printable.ts";
import { SettingError, validate } from "../../../lib/base/schema.ts";
import { listenSchema } from "../../../lib/servers/schema.ts";
import type { Packet } from "../../../lib/mod.ts";
import { checkExposure, type ListenAddress } from "../../../lib/net/listening/settings.ts";
import { listenTcp } from "../../../lib/net/listening/tcp_listener.ts";
import { parsePortUrl } from "../../../lib/net/port_url.ts";
import type { ListenerSettings } from "../../../lib/servers/common/listener.ts";
import { httpServer } from "../../../lib/servers/http/server.ts";
import { tokenOf } from "../../../lib/servers/http/descriptor.ts";
import type { Station } from "../../../lib/station/station.ts";
import { announce } from "../../common/messages.ts";
import { isPortName } from "../../common/station_options.ts";
import type { MonitoredPorts } from "./ports.ts";

/**
 * Checks a monitor's `--http`, and gives the function that starts its dashboard. That does not
 * wait, so no frame passes between the opening of the ports and the start.
 */
export function prepareDashboard(
  written: string,
  ports: MonitoredPorts,
): (station: Station) => AsyncDisposable {
  const settings = settingsOf(written);
  const address = settings.address as ListenAddress;
  if (settings.ports) throw new UsageError("--http: ports is for ax serve; a monitor shows all");
  checkExposure(address, settings);
  tokenOf(settings);
  const log = (message: string): void => announce(`http: ${printable(message)}`);
  const names = { port: (name: string) => shownName(name, ports), packet: ports.named.bind(ports) };
  return (station) => {
    const server = httpServer({ station, settings, log, names, replay: ports.files.length > 0 });
    const context = { clock: station.clock, log, quiet: server.quiet };
    const listener = listenTcp(address, settings, server.serve, context);
    log(`listening on ${server.scheme}${listener.address}`);
    return listener;
  };
}

function settingsOf(written: string): ListenerSettings {
  try {
    const [settings] = validate(listenSchema(Deno.cwd()), { http: written }).http ?? [];
    return settings;
  } catch (cause) {
    if (!(cause instanceof SettingError)) throw cause;
    const [, key = "address"] = cause.path;
    throw new UsageError(`--http: ${key === "address" ? "" : `${key}: `}${cause.problem}`, {
      cause,
    });
  }
}

/** A monitor's ports are named by their URLs, which can hold passwords. */
function shownName(name: string, ports: MonitoredPorts): string {
  if (isPortName(name)) return name;
  const { channel } = parsePortUrl(name).query;
  const [only, ...others] = ports.addresses;
  // The frames of a single interface are known by their channel alone, which names no port.
  if (others.length === 0) return printable(channel === undefined ? only : `${only}/${channel}`);
  return ports.named({ port: name, channel: Number(channel) || 0 } as Packet).port;
}
