import type { StationInterface } from "../common/interface.ts";
import { LineInterface } from "../common/line_interface.ts";
import type { PortUrl } from "../../net/port_url.ts";
import type { PortSettings } from "../common/settings.ts";
import { type DeviceDriver, SharedDevice } from "./sharing/shared_device.ts";

export function serial(url: PortUrl, settings: PortSettings): StationInterface {
  const driver: DeviceDriver = {
    // A guest of another process never needs the serialport package.
    open: async (line, context) =>
      (await import("./transport.ts")).serialTransport(url, line)(context),
    takeOver: async ({ baud }, { clock }) =>
      (await import("./tty_transport.ts")).openTty(url.target, baud, clock),
    run: (transport, line) => new LineInterface(transport, line),
  };
  if (Deno.build.os !== "windows") return new SharedDevice(url.target, settings, driver);
  return driver.run((context) => driver.open(settings, context), settings);
}
