// Puts the station together with what it needs from the layers above it.
import type { StationOptions } from "../station/options.ts";
import { type PlannedPort, planPort as plan, type PortOptions } from "../station/port_table.ts";
import { Station as BareStation } from "../station/station.ts";
import { netRomLayer } from "./netrom/starter.ts";
import { portKinds } from "./port_kinds.ts";

/**
 * A callsign on the air, with its ports and links. Disposing of it closes it.
 *
 * ```ts
 * import { Station } from "@ax25/ax";
 *
 * await using station = await Station.open({ call: "N0CALL", ports: { vhf: "/dev/ttyUSB0" } });
 * await using bbs = await station.connect("N0BBS-1");
 * await bbs.writeLine("L");
 * console.log(await bbs.readLine());
 * ```
 */
export class Station extends BareStation {
  /** Opens every port, or none. The caller can subscribe before the first frame is read. */
  static override open(options: StationOptions = {}): Promise<Station> {
    return Station.openWith(options, { portKinds, network: netRomLayer });
  }
}

/** Checks a port's options without opening anything. */
export function planPort(name: string, options: PortOptions): PlannedPort {
  return plan(name, options, portKinds);
}
