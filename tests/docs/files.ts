// Made-up files for the names that examples use.
import { cpSync } from "node:fs";
import { dirname } from "node:path";
import { gzipSync } from "node:zlib";
import assert from "node:assert/strict";
import { ax, ROOT } from "../support/command.ts";
import { type Block, BLOCKS } from "./pages.ts";
import { confine } from "./stand_ins.ts";

const TRAFFIC = [
  "N0CAR-9>APZAX,WIDE1-1:!5130.25N/00007.50W>Mobile",
  "N0WX>APZAX,WIDE2-1:!5130.25N/00007.50W_090/005g010t032snow",
  "N0CALL>N0BBS:(SABM cmd, p=1)",
  "N0BBS>N0CALL:(UA res, f=1)",
  "N0BBS>N0CALL:(I cmd, n(s)=0, n(r)=0, p=0, pid=0xf0)Welcome<0x0d>",
  "N0CALL>N0BBS:(DISC cmd, p=1)",
  "N0BBS>N0CALL:(UA res, f=1)",
].map((line, second) => `2026-01-01T12:00:0${second}Z ${line}\n`).join("");

const STATION = "call: N0CALL\nports:\n  vhf: /dev/ttyUSB0\n";

export const PASSWORD = "correct horse battery staple\n";

const XROUTER = `NODECALL=N0CALL-1
NODEALIAS=HILL
INTERFACE=1
TYPE=ASYNC
COM=/dev/ttyUSB0
PROTOCOL=KISS
SPEED=9600
MTU=256
ENDINTERFACE
PORT=1
ID=Users
INTERFACENUM=1
ENDPORT
`;

/** Makes the captures once, for all the examples. */
export async function makeCaptures(folder: string) {
  await Promise.all(["kiss", "pcap", "pcapng"].map(async (format) => {
    const { code, stderr, bytes } = await ax(["decode", "-f", format], { input: TRAFFIC });
    assert.equal(code, 0, stderr);
    Deno.writeFileSync(`${folder}/${format}`, bytes);
  }));
}

/** A whole station file, from one that may show only its own topic. */
export function completed(yaml: string) {
  if (/^ports:/m.test(yaml)) return yaml;
  return (/^call:/m.test(yaml) ? STATION.replace(/.*\n/, "") : STATION) + yaml;
}

function contentOf(name: string, block: Block, captures: string): string | Uint8Array | undefined {
  const saved = BLOCKS.filter(({ savedAs }) => savedAs === name);
  const own = saved.find(({ page }) => page === block.page);
  const kiss = Deno.readFileSync(`${captures}/kiss`);
  const frame = [...kiss.subarray(2, kiss.indexOf(0xc0, 2))];
  if (name.endsWith(".yaml")) return own ? completed(own.text) : STATION;
  if (name === "websocket_port.ts") return Deno.readFileSync(`${ROOT}scripts/${name}`);
  if (name.endsWith(".ts")) return (own ?? saved[0])?.text;
  if (name.endsWith(".gz")) return gzipSync(kiss);
  if (name.endsWith(".kiss") && block.text.includes("--checksum bpq")) return withChecksum(frame);
  if (/\.(kiss|pcap|pcapng)$/.test(name)) {
    return Deno.readFileSync(`${captures}/${name.split(".")[1]}`);
  }
  if (name.endsWith(".raw")) return serialBackEnd(frame);
  if (name.endsWith(".jpg")) return Uint8Array.of(0xff, 0xd8, 0xff, 0xe0, 0, 0xc0, 0xdb);
  if (name === "aprs.txt") return TRAFFIC;
  if (name === "password.txt") return PASSWORD;
  if (name.endsWith(".txt")) return "50\n";
  if (name.endsWith("XROUTER.CFG")) return XROUTER;
  return name.endsWith("axports") ? "vhf N0CALL-1 9600 255 2 145.050 MHz\n" : undefined;
}

/** A frame that needs no escapes, in KISS with BPQ's checksum. */
function withChecksum(frame: number[]) {
  return Uint8Array.of(0xc0, 0, ...frame, frame.reduce((sum, byte) => sum ^ byte), 0xc0);
}

/** A frame as NET/ROM's serial back-end sends it. */
function serialBackEnd(frame: number[]) {
  const escaped = frame.flatMap((byte) => [2, 3, 0x10].includes(byte) ? [0x10, byte] : [byte]);
  return Uint8Array.of(2, ...escaped, 3, frame.reduce((sum, byte) => sum + byte) & 0xff);
}

/** Writes the files that `text` reads. Gives it with their text, which may name more things. */
export function provideFiles(text: string, block: Block, folder: string, captures: string): string {
  const names =
    /(?<=^|[\s:"'=])[\w*./-]+(\.(yaml|ts|gz|kiss|pcap|pcapng|raw|jpg|txt|CFG)|axports)\b/gm;
  const written = text.match(/(?<=(>|--output|--write|-w) )\S+/g) ?? [] as string[];
  if (text.includes("~/.local/share/ax/")) {
    cpSync(`${ROOT}tests/endurance/fixtures/v1`, `${folder}/.local/share/ax`, { recursive: true });
  }
  let all = text;
  for (const name of new Set(text.match(names))) {
    const content = contentOf(name.replace(/^\.\//, ""), block, captures);
    if (content === undefined || written.includes(name)) continue;
    const path = `${folder}/${name.replace("*", "any")}`;
    Deno.mkdirSync(dirname(path), { recursive: true });
    if (typeof content !== "string") Deno.writeFileSync(path, content);
    else {
      Deno.writeTextFileSync(path, confine(content, folder));
      all += "\n" + provideFiles(content, block, folder, captures);
    }
  }
  return all;
}
