import { Buffer } from "node:buffer";
import { SerialPort } from "serialport";
import type { Clock } from "../../base/clock.ts";
import type { Transport } from "../../base/streams.ts";
import { type LineSettings, withWriteTimeout } from "../common/serial_device.ts";

const READ_SIZE = 1024;

/** Opens a COM port, locks it and sets it up. */
export async function openLine(
  path: string,
  { baud, flow }: LineSettings,
  clock: Clock,
): Promise<Transport> {
  const options = { path, baudRate: baud, rtscts: flow === "hardware", lock: true };
  const binding = await SerialPort.binding.open(options);
  return {
    async read(): Promise<Uint8Array> {
      const { buffer, bytesRead } = await binding.read(Buffer.alloc(READ_SIZE), 0, READ_SIZE);
      return new Uint8Array(buffer.subarray(0, bytesRead));
    },
    write: (bytes) => withWriteTimeout(binding.write(Buffer.from(bytes)), baud, clock),
    close: () => withWriteTimeout(binding.drain(), baud, clock).finally(() => binding.close()),
  };
}
