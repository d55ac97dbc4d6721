import assert from "node:assert/strict";
import { AX, jsonLines, run } from "../support/command.ts";
import { tempFolder } from "../support/temp.ts";

const UNSHARE = ["--map-root-user", "--mount", "sh", "-ec"];
const HIDE_DEVICES = "mount -t tmpfs none /sys/class; mount -t tmpfs none /dev";
const canMount = await run("unshare", [...UNSHARE, HIDE_DEVICES])
  .then(({ code }) => code === 0, () => false);

/** A USB TNC whose name holds an escape character, and a Bluetooth line. */
const PLUG_IN = String.raw`
  mkdir -p usb/interface /sys/class/tty/ttyACM0 /sys/class/tty/rfcomm0 /dev/serial/by-id
  echo Acme >usb/manufacturer
  printf 'TNC\033[2J\n' >usb/product
  ln -s "$PWD/usb/interface" /sys/class/tty/ttyACM0/device
  touch /dev/ttyACM0 /dev/rfcomm0
  ln -s ../../ttyACM0 /dev/serial/by-id/usb-Acme_TNC`;

/** Runs `ax ports` in a mount namespace that has only the devices which the script makes. */
async function ports(script: string, ...flags: string[]) {
  using folder = tempFolder();
  const command = [Deno.execPath(), ...AX, "ports", ...flags];
  const shell = [...UNSHARE, `${HIDE_DEVICES}\n${script}\nexec "$@"`, "sh"];
  const result = await run("unshare", [...shell, ...command], { cwd: folder.path });
  assert.equal(result.code, 0, result.stderr);
  return result;
}

function test(name: string, fn: () => Promise<void>) {
  const skipped = `${name} (skipped: no mount namespaces)`;
  Deno.test({ name: canMount ? name : skipped, ignore: !canMount, fn });
}

test("ports lists each device with its description and stable name", async () => {
  const [text, json] = await Promise.all([ports(PLUG_IN), ports(PLUG_IN, "--format", "json")]);
  const stablePath = "/dev/serial/by-id/usb-Acme_TNC";
  assert.deepEqual(text.stdout.trimEnd().split("\n").map((line) => line.trimEnd().split(/  +/)), [
    ["/dev/rfcomm0"],
    ["/dev/ttyACM0", "Acme TNC<0x1b>[2J", stablePath],
  ]);
  assert.deepEqual(jsonLines(json.stdout), [
    { path: "/dev/rfcomm0" },
    { path: "/dev/ttyACM0", description: "Acme TNC\x1b[2J", stablePath },
  ]);
  assert.deepEqual([text.stderr, json.stderr], ["", ""]);
});

test("ports says on standard error that there are no devices", async () => {
  for (const format of ["text", "json"]) {
    const { stdout, stderr } = await ports("", "--format", format);
    assert.equal(stdout, "");
    assert.match(stderr, /no serial devices found/);
  }
});
