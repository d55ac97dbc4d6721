import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { importFile } from "../../lib/config/import/import_file.ts";
import { parseSettings } from "../../lib/config/settings.ts";
import { readStationFile } from "../../lib/config/station_file.ts";
import { toBytes } from "../../lib/base/bytes.ts";
import { parseHostPort, parsePortUrl } from "../../lib/net/port_url.ts";
import { settingsFor } from "../../lib/ports/table.ts";
import { parseFilter } from "../../lib/analysis/text/filter.ts";
import { passesFilter } from "../../lib/ax25/packet.ts";
import { packet } from "../analysis/capture/support.ts";
import { EVERYTHING } from "../config/import/everything.ts";
import { ROOT } from "../support/command.ts";
import { tempFolder } from "../support/temp.ts";
import { assertFinite, assertHarmless, unlessRefused } from "./checks.ts";
import type { Dice } from "./dice.ts";
import { hostileFrame } from "./traffic.ts";
import { portKinds } from "../../lib/features/port_kinds.ts";

// Settings are only read here. Nothing that they name is opened, called or run.

const TERMS = [
  ...["src N0*", "dest=APRS,ID", "via != WIDE?-*", "call N0CALL-*", "type S,UI", "pid 0xcf,ip"],
  ...["port 0", "dir rx", 'text "a*b?c"', "aprs position", "near 51.5/-0.12/30km", "near IO91/9mi"],
];

function filterText(dice: Dice, depth = 0): string {
  if (depth > 4 || dice.oneIn(2)) return dice.pick(TERMS);
  const [left, right] = [filterText(dice, depth + 1), filterText(dice, depth + 1)];
  return dice.pick([`not ${left}`, `(${left})`, `${left} and ${right}`, `${left} || ${right}`]);
}

export async function filters(dice: Dice) {
  const [text, heard] = [filterText(dice), packet(hostileFrame(dice))];
  assert.notEqual(
    passesFilter(parseFilter(text), heard),
    passesFilter(parseFilter(`not (${text})`), heard),
  );
  await unlessRefused(() => passesFilter(parseFilter(dice.reworded(text)), heard));
}

const URLS = [
  "/dev/ttyUSB0?baud=9600&channel=1&txdelay=300ms&checksum=bpq&polled=true&enter=KISS+ON%0d",
  "tcp://localhost:8001?framing=axtcp&paclen=128&t1=3s&exclude=N0BAD,N0*&aliases=HILL",
  "tcp-listen://[::1]:8001?allow=192.0.2.0/24,::1&clients=2",
  "axudp://peer.example:93?local=93&partners=N0AAA@one.example:93/broadcast&keepalive=1m",
  "agw://localhost:8000?user=N0CALL&password=x&quality=200&inp3=true",
  "mqtts://user:word@broker.example/ax/lan?ca=ca.pem",
  "ether://eth0?mac=01:42:50:51:00:00",
  "pty:/tmp/kiss?hardware=0102&idtext=Hi&idto=ID",
  "file:a.kiss?checksum=smack",
  "sim:",
];

export async function urls(dice: Dice) {
  const text = dice.reworded(dice.pick(URLS));
  const url = await unlessRefused(() => parsePortUrl(text));
  if (url) await unlessRefused(() => parseHostPort(url, 8001));
  if (url) assertFinite(await unlessRefused(() => settingsFor(portKinds.of(url), url.query)));
  await unlessRefused(() => parseSettings({ call: "N0CALL", ports: { vhf: text } }, "."));
}

/** The manual's examples of station files. */
const STATIONS = readdirSync(`${ROOT}docs`).filter((name) => name.endsWith(".md")).sort().flatMap((
  name,
) => Deno.readTextFileSync(`${ROOT}docs/${name}`).match(/(?<=^```yaml\n)[^`]+/gm) ?? []);
const YAML = [
  "&a ",
  "*a",
  "<<: *a\n",
  "!!binary ",
  "!!set ",
  "? ",
  "- ",
  "|\n",
  "---\n",
  "~",
  "[]",
  "{}",
  "true",
];

const spoilt = (dice: Dice, text: string) =>
  dice.mutated(toBytes(dice.reworded(text)), dice.oneIn(4) ? 2 : 0);

export async function stationFiles(dice: Dice) {
  using folder = tempFolder();
  const example = dice.pick(STATIONS);
  const text = (/^call:/m.test(example) ? example : `call: N0CALL\n${example}`)
    .replace(
      /(?<=: )\S*/g,
      (value) => dice.oneIn(25) ? dice.pick(YAML) + dice.pick([value, ""]) : value,
    );
  const file = folder.file("station.yaml", spoilt(dice, text));
  await unlessRefused(() => readStationFile(file));
}

const FILES = {
  "XROUTER.CFG": EVERYTHING,
  "ACCESS.SYS": "44.0.0.0/8 1\n192.0.2.7 7 ; the shack\n0.0.0.0/0 3\n",
  "USERPASS.SYS": "; nobody\n",
  "axports":
    "# name call speed paclen window\nvhf N0CALL-1 9600 255 2 144.800 MHz\nuhf N0CALL-2 0 128 7\n",
};

export async function imports(dice: Dice) {
  using folder = tempFolder();
  for (const [name, text] of Object.entries(FILES)) folder.file(name, spoilt(dice, text));
  const result = await unlessRefused(() =>
    importFile(folder.file(dice.pick(["XROUTER.CFG", "axports"])))
  );
  if (!result) return;
  assertHarmless(result.text, "the station file");
  await readStationFile(folder.file("station.yaml", result.text));
}
