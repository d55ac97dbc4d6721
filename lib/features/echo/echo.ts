import type { Connection } from "../../ax25/connection/connection.ts";

/**
 * Sends back every byte as it came.
 *
 * ```ts
 * import { Station } from "@ax25/ax";
 * import { echo } from "@ax25/ax/apps";
 *
 * const station = await Station.open({ call: "N0CALL", ports: { vhf: "/dev/ttyUSB0" } });
 * station.addApp(echo, { ssid: 7 });
 * ```
 */
export async function echo(caller: Connection): Promise<void> {
  for (let bytes; (bytes = await caller.read());) await caller.write(bytes);
}

/**
 * Takes everything, and sends nothing.
 *
 * ```ts
 * import { Station } from "@ax25/ax";
 * import { discard } from "@ax25/ax/apps";
 *
 * const station = await Station.open({ call: "N0CALL", ports: { vhf: "/dev/ttyUSB0" } });
 * station.addApp(discard, { ssid: 9 });
 * ```
 */
export async function discard(caller: Connection): Promise<void> {
  while (await caller.read());
}
