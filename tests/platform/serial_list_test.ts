import assert from "node:assert/strict";
import { dirname } from "node:path";
import { listSerialDevices } from "../../lib/platform/serial_devices.ts";
import { tempFolder } from "../support/temp.ts";

const ignore = Deno.build.os !== "linux";

Deno.test("USB, built-in and Bluetooth lines are listed, and no others", { ignore }, async () => {
  using folder = tempFolder();
  const root = Deno.realPathSync(folder.path);
  const place = (path: string) => {
    Deno.mkdirSync(dirname(`${root}/${path}`), { recursive: true });
    return `${root}/${path}`;
  };
  const file = (path: string, text = "") => Deno.writeTextFileSync(place(path), `${text}\n`);
  const tty = (name: string, hardware?: string, type?: string) => {
    file(`dev/${name}`);
    file(`sys/class/tty/${name}/${type ? "type" : "dev"}`, type);
    if (!hardware) return;
    file(`sys/devices/${hardware}/uevent`);
    Deno.symlinkSync(`${root}/sys/devices/${hardware}`, place(`sys/class/tty/${name}/device`));
  };
  assert.deepEqual(await listSerialDevices(root), []);

  tty("tty1");
  tty("rfcomm0");
  tty("ttyS0", "pnp0/00:01", "4");
  tty("ttyS1", "platform/serial8250", "0");
  tty("ttyUSB10", "usb1/1-2/1-2:1.0/ttyUSB10");
  tty("ttyUSB2", "usb1/1-3/1-3:1.0/ttyUSB2");
  tty("ttyACM0", "usb1/1-1/1-1:1.0");
  file("sys/devices/usb1/product", "Host Controller");
  file("sys/devices/usb1/1-1/manufacturer", "Acme");
  file("sys/devices/usb1/1-1/product", "TNC");
  file("sys/devices/usb1/1-2/product", "USB Serial");
  const stable = place("dev/serial/by-id/usb-Acme_TNC-if00");
  Deno.symlinkSync("../../ttyACM0", stable);
  // A device with no name of its own must not get that of its hub.
  tty("ttyACM1", "usb1/1-4/1-4:1.0");
  for (const device of ["1-1", "1-2", "1-3", "1-4"]) file(`sys/devices/usb1/${device}/idVendor`);

  const found = await listSerialDevices(root);
  assert.deepEqual(found.map((d) => [d.path.replace(root, ""), d.description, d.stablePath]), [
    ["/dev/rfcomm0", undefined, undefined],
    ["/dev/ttyACM0", "Acme TNC", stable],
    ["/dev/ttyACM1", undefined, undefined],
    ["/dev/ttyS0", undefined, undefined],
    ["/dev/ttyUSB2", undefined, undefined],
    ["/dev/ttyUSB10", "USB Serial", undefined],
  ]);
});
