import { Buffer } from "node:buffer";
import { SerialPort } from "serialport";
import type { Clock } from "../../base/clock.ts";
import type { PortUrl } from "../../net/port_url.ts";
import type { PortSettings } from "../common/settings.ts";
import type { OpenTransport, Transport } from "../../net/transport.ts";
import { checkLockFile, patiently, serialError, statDevice } from "./device.ts";

type Binding = Awaited<ReturnType<typeof SerialPort.binding.open>>;

/** Opens a serial line, locks it and sets it up. */
export function serialTransport(
  { target: path }: PortUrl,
  { baud, flow }: PortSettings,
): OpenTransport {
  const openBinding = (lock: boolean): Promise<Binding> =>
    SerialPort.binding.open({ path, baudRate: baud, rtscts: flow === "hardware", lock });
  return async ({ clock }): Promise<Transport> => {
    try {
      if (Deno.build.os === "windows") {
        return bindingTransport(await openBinding(true), baud, clock);
      }
      statDevice(path);
      checkLockFile(path);
      const { openTty } = await import("./tty_transport.ts");
      // The lock is ours to take: the binding would change a line before it found it locked.
      return await openTty(path, baud, clock, async () => (await openBinding(false)).close());
    } catch (cause) {
      throw serialError(path, cause);
    }
  };
}

function bindingTransport(binding: Binding, baud: number, clock: Clock): Transport {
  return {
    async read(): Promise<Uint8Array> {
      const { buffer, bytesRead } = await binding.read(Buffer.alloc(1024), 0, 1024);
      return new Uint8Array(buffer.subarray(0, bytesRead));
    },
    write: (bytes) => patiently(binding.write(Buffer.from(bytes)), baud, clock),
    close: () => patiently(binding.drain(), baud, clock).finally(() => binding.close()),
  };
}
