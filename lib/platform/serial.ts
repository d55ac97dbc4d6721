import type { Clock } from "../base/clock.ts";
import type { Transport } from "../base/streams.ts";
import { type LineSettings, serialError } from "./common/serial_device.ts";

export { DeviceBusy } from "./common/serial_device.ts";

/** Opens a serial line, locks it and sets it up. It throws `DeviceBusy` if another has the lock. */
export async function openSerial(
  path: string,
  line: LineSettings,
  clock: Clock,
): Promise<Transport> {
  const { openLine } = Deno.build.os === "windows"
    ? await import("./windows/serial.ts")
    : await import("./unix/serial.ts");
  return openLine(path, line, clock).catch((cause) => Promise.reject(serialError(path, cause)));
}

/** Opens and locks a line that another ax process has set up and left, without disturbing it. */
export async function takeOverSerial(
  path: string,
  { baud }: LineSettings,
  clock: Clock,
): Promise<Transport> {
  return (await import("./unix/serial.ts")).openTty(path, baud, clock);
}
