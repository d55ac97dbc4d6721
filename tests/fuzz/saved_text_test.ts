import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readPage } from "../../lib/features/info/info.ts";
import { importFile } from "../../lib/config/import/import_file.ts";
import { readStationFile } from "../../lib/config/station_file.ts";
import { readTextFile } from "../../lib/base/text_file.ts";
import { beaconInfo, readBeaconFile } from "../../lib/features/beacons/beacon.ts";
import { HI, lines } from "../analysis/capture/support.ts";
import { radios } from "../config/import/support.ts";
import { tempFolder } from "../support/temp.ts";

const TEXT = "Café “Hill” 5 €";
const WINDOWS_1252: Record<string, string> = { "“": "\x93", "”": "\x94", "€": "\x80" };

const WAYS_TO_SAVE: Record<string, (text: string) => Buffer> = {
  "with a byte-order mark": (text) => Buffer.from(`\ufeff${text}`),
  "from files that each have a mark": (text) => Buffer.from(text.replace(/^(?=.)/gm, "\ufeff")),
  "with CRLF and DOS's end of file": (text) => Buffer.from(`${text.replaceAll("\n", "\r\n")}\x1a`),
  "with CR": (text) => Buffer.from(text.replaceAll("\n", "\r")),
  "with no last line end": (text) => Buffer.from(text.trimEnd()),
  "with blank lines at the end": (text) => Buffer.from(`${text}\n \n`),
  "as UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "as UTF-16 with no mark": (text) => Buffer.from(text, "utf16le").swap16(),
  "as Windows-1252": (text) =>
    Buffer.from(text.replace(/[“”€]/g, (sign) => WINDOWS_1252[sign]), "latin1"),
  "as UTF-8 with one stray byte": (text) =>
    Buffer.from(Buffer.from(text).toString("latin1").replace("\xc3\xa9", "\xe9"), "latin1"),
};

const capture = (path: string) => lines(Deno.readFileSync(path));
const FILES: [kind: string, text: string, read: (path: string) => unknown][] = [
  [
    "a station file",
    `call: N0CALL\nports:\n  a:\n    url: "loop:"\n    greeting: ${TEXT}\n`,
    readStationFile,
  ],
  ["an XROUTER.CFG", radios(`ID=${TEXT}`), async (path) => (await importFile(path)).text],
  ["a beacon", `${TEXT}\nBye\n`, async (path) => beaconInfo(await readBeaconFile(path))],
  ["a greeting", `${TEXT}\nBye\n`, async (path) => (await readTextFile(path)).trimEnd()],
  ["an info page", `${TEXT}\nBye\n`, (path) => readPage(path).trimEnd()],
  ["a TNC2 log", "N0CALL>ID:Hi\n[1] N0AAA>ID,WIDE1*:Caf<0xe9>\n", capture],
  ["a hex dump", `${HI}\n${HI.replace(/../g, "$& ")}\n`, capture],
  [
    "a file of JSON lines",
    `{"src":"N0CALL","dest":"ID","text":"${TEXT}"}\n{"raw":"${HI}"}\n`,
    capture,
  ],
];

for (const [kind, text, read] of FILES) {
  Deno.test(`${kind} reads the same however it was saved`, async () => {
    using folder = tempFolder();
    const clean = await read(folder.file("saved", text));
    for (const [way, save] of Object.entries(WAYS_TO_SAVE)) {
      assert.deepEqual(await read(folder.file("saved", save(text))), clean, way);
    }
  });
}
