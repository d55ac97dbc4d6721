import type { Frame } from "../../ax25/frame/frame.ts";
import type { Port } from "../../station/port.ts";
import type { Station } from "../../station/station.ts";

/** Whether a client's raw frame would pass for one of a link that an app or a client has up. */
export function upsetsLink(station: Station, port: Port, { type, src, dest }: Frame): boolean {
  const transmitterOf = (name: string): string => station.ports.get(name)?.settings.txport ?? name;
  return type !== "UI" &&
    station.connections.some(({ local, remote, port: name }) =>
      local.equals(src) && remote.equals(dest) && transmitterOf(name) === transmitterOf(port.name)
    );
}
