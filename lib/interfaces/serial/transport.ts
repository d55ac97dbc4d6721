import { Buffer } from "node:buffer";
import { closeSync } from "node:fs";
import { SerialPort } from "serialport";
import type { PortUrl } from "../port_url.ts";
import { checkLockFile, openDevice, serialError, statDevice } from "./device.ts";
import type { PortSettings } from "../settings.ts";
import type { OpenTransport, Transport } from "../transport.ts";

type Binding = Awaited<ReturnType<typeof SerialPort.binding.open>>;

export function serialTransport(
  { target: path }: PortUrl,
  { baud, flow }: PortSettings,
): OpenTransport {
  const openBinding = (): Promise<Binding> =>
    SerialPort.binding.open({ path, baudRate: baud, rtscts: flow === "hardware" });
  return async ({ clock }): Promise<Transport> => {
    let binding: Binding | undefined;
    let fd: number | undefined;
    try {
      if (Deno.build.os === "windows") return bindingTransport(await openBinding());
      statDevice(path);
      checkLockFile(path);
      const { TtyTransport } = await import("./tty_transport.ts");
      // The binding comes first: until it has set the line up, an open tty echoes what it hears,
      // and the TNC would transmit that.
      binding = await openBinding();
      return new TtyTransport(fd = openDevice(path), binding, baud, clock);
    } catch (cause) {
      if (fd !== undefined) closeSync(fd);
      await binding?.close().catch(() => {});
      throw serialError(path, cause);
    }
  };
}

function bindingTransport(binding: Binding): Transport {
  return {
    async read(): Promise<Uint8Array> {
      const { buffer, bytesRead } = await binding.read(Buffer.alloc(1024), 0, 1024);
      return new Uint8Array(buffer.subarray(0, bytesRead));
    },
    write: (bytes: Uint8Array): Promise<void> => binding.write(Buffer.from(bytes)),
    close: (): Promise<void> => binding.drain().finally(() => binding.close()),
  };
}
