import { CAN_SHARE_DEVICES } from "../../platform/device_sharing.ts";
import { openSerial, takeOverSerial } from "../../platform/serial.ts";
import type { StationInterface } from "../common/interface.ts";
import { LineInterface } from "../framed/line_interface.ts";
import type { PortUrl } from "../../net/port_url.ts";
import type { SerialPortSettings } from "./settings.ts";
import { type DeviceDriver, SharedDevice } from "./sharing/shared_device.ts";

export function createInterface(url: PortUrl, settings: SerialPortSettings): StationInterface {
  const driver: DeviceDriver = {
    open: (line, { clock }) => openSerial(url.target, line, clock),
    takeOver: (line, { clock }) => takeOverSerial(url.target, line, clock),
    run: (transport, line) => new LineInterface(transport, line),
  };
  if (CAN_SHARE_DEVICES) return new SharedDevice(url.target, settings, driver);
  return driver.run((context) => driver.open(settings, context), settings);
}
