// Puts the station together with what it needs from the layers above it.
import { INTERFACE_KEYS } from "../ports/common/settings/interface_settings.ts";
import { PortKinds, type Scheme } from "../ports/table.ts";
import type { StationOptions } from "../station/options.ts";
import { type PlannedPort, planPort as plan, type PortOptions } from "../station/port_table.ts";
import { Station as BareStation } from "../station/station.ts";
import { netRomLayer } from "./netrom/starter.ts";

/** Every kind of port that this program knows. */
export const portKinds: PortKinds = new PortKinds({
  sim: {
    keys: INTERFACE_KEYS,
    create: async (url, settings) =>
      new (await import("./neighbourhood/neighbourhood.ts")).Neighbourhood(url, settings),
  },
});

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
  /** Opens every port, or none. Nothing is heard until the caller has had its turn to subscribe. */
  static override open(options: StationOptions = {}): Promise<Station> {
    return Station.openWith(options, { portKinds, network: netRomLayer });
  }
}

/** Checks a port's options without opening anything. */
export function planPort(name: string, options: PortOptions): PlannedPort {
  return plan(name, options, portKinds);
}

/**
 * Makes port URLs that start with `name:` work in every station of this program.
 *
 * ```ts
 * import { registerScheme, Station } from "@ax25/ax";
 *
 * registerScheme("hex", ({ target }) => ({
 *   async *receive() {
 *     yield Uint8Array.fromHex(await Deno.readTextFile(target));
 *   },
 * }));
 * await using station = await Station.open({ ports: { saved: "hex:frame.txt" } });
 * ```
 */
export function registerScheme(name: string, scheme: Scheme): void {
  portKinds.register(name, scheme);
}
