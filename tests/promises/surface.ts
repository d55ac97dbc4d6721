// Lists all that other programs may rely on. `deno task promises` writes the list to promises.txt.
import assert from "node:assert/strict";
import manifest from "../../deno.json" with { type: "json" };
import { stationJsonSchema } from "../../lib/config/json_schema.ts";
import { madeUpCapture } from "../bench/traffic.ts";
import { ax, jsonLines, ROOT, run } from "../support/command.ts";
import { tempFolder } from "../support/temp.ts";
import { documentation, find, membersOf, urlOf } from "./members.ts";

export const SNAPSHOT = `${ROOT}tests/promises/promises.txt`;

/** The types that describe JSON which ax writes, beside those that the library exports. */
const JSON_TYPES = {
  station: ["lib/servers/common/station_view.ts", "StationView"],
  positions: ["lib/servers/http/model/positions.ts", "Position"],
  ports: ["lib/platform/serial_devices.ts", "SerialDevice"],
};

const [A, B] = ["9c6082828240", "9c6084848440"];
const HEADER = `${B}e4${A}63`;
/** One frame of each protocol that the made-up traffic lacks, and a bad one. */
const FRAMES = [
  `${HEADER}bf8280001702022100030386a8220602080008013f09020bb80a010a`,
  `${B}64${A}e397af2001`,
  `${HEADER}03cfff414c504841209c608686864066434841524c59${B}64c8`,
  `${HEADER}00cf${A}62${B}6519012a000001049c60aaa6a44060${A}623c00`,
  `${HEADER}00cf${B}64${A}6319012a0577020419`,
  `${HEADER}00cf${A}62${B}651905770000054e0d`,
  `${HEADER}00cfff${A}6201002d0700414c50484100`,
  `${HEADER}03cd000300cc07040002${A}622c800001${B}642c800002`,
  `${HEADER}03cc4500001c00010000400100002c8000012c8000020800000000010001`,
  `${HEADER}03cc4500001c00010000401100002c8000012c8000020035003500080000`,
  `${HEADER}03cc4500002800010000400600002c8000012c8000020050005000000001000000015012010000000000`,
  "9c60868298986040",
];

/** What each entry point exports, by the name under which it is imported. */
export async function entryPoints() {
  const docs = await documentation(Object.values(manifest.exports));
  return Object.entries(manifest.exports)
    .map(([path, file]) => [manifest.name + path.slice(1), docs.get(urlOf(file))!] as const);
}

async function exported() {
  const entries = await entryPoints();
  const listed = new Set(entries.flatMap(([, symbols]) => symbols.map(({ name }) => name)));
  return entries.flatMap(([entry, symbols]) =>
    symbols.flatMap(({ name, declarations }) => membersOf(name, declarations, listed))
      .map((path) => `export ${entry} ${path}`)
  );
}

function jsonTypes() {
  return Object.entries(JSON_TYPES).flatMap(([label, [file, name]]) => {
    const keys = membersOf("", find(urlOf(file), name), new Set(["Address"])).slice(1);
    assert.ok(keys.length > 0, `${file} has no ${name}`);
    return keys.map((key) => `json ${label} ${key.slice(1)}`);
  });
}

/** The names in the source that fit a pattern. */
async function named(label: string, pattern: string, ...paths: string[]) {
  const { stdout } = await run("grep", ["-rhoE", pattern, ...paths], { cwd: ROOT });
  return stdout.trim().split("\n").map((name) => `${label} ${name.replace(/\W/g, "")}`);
}

async function commandLine(words: string[] = []): Promise<string[]> {
  const { stdout } = await ax([...words, "--help"]);
  const command = ["ax", ...words].join(" ");
  const flags = [...stdout.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)/gm)]
    .flatMap(([, ...names]) => names.filter(Boolean));
  const listed = /^Commands:\n((?: .*\n)+)/m.exec(stdout)?.[1] ?? "";
  const below = [...listed.matchAll(/^ {2}(?!help)(\w+)/gm)].map(([, name]) => [...words, name]);
  const lines = [command, ...flags.map((flag) => `${command} ${flag}`)];
  for (const each of below) lines.push(...await commandLine(each));
  return lines;
}

const SCHEMA: unknown = stationJsonSchema();

function definitionOf(pointer: string) {
  return pointer.split("/").slice(1).reduce((at, key) => Object(at)[key], SCHEMA);
}

function schemaKeys(schema: unknown, path: string): string[] {
  if (typeof schema !== "object" || schema === null) return [];
  return Object.entries(schema).flatMap(([word, inner]) => {
    if (word === "default" || word === "definitions" || word === "$defs") return [];
    if (word === "$ref") return schemaKeys(definitionOf(inner), path);
    if (word !== "properties") return schemaKeys(inner, path);
    return Object.entries(inner).flatMap(([key, each]) => [
      path + key,
      ...schemaKeys(each, `${path}${key}.`),
    ]);
  });
}

function jsonKeys(value: unknown, path: string): string[] {
  if (Array.isArray(value)) return value.flatMap((each) => jsonKeys(each, path));
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, each]) => [
    path + key,
    ...jsonKeys(each, `${path}${key}.`),
  ]);
}

async function records() {
  using folder = tempFolder();
  const files = [
    folder.file("a.pcap", madeUpCapture(300)),
    folder.file("b.hex", FRAMES.join("\n")),
    folder.file("c.jsonl", JSON.stringify({ src: "N0CALL", dest: "ID", type: "UI", dir: "tx" })),
  ];
  return jsonKeys(jsonLines((await ax(["decode", "-f", "json", ...files])).stdout), "record ");
}

async function decisions() {
  using folder = tempFolder();
  const capture = folder.file("a.tnc2", "[0 2026-01-01T00:00:00Z] N0ONE>APRS,WIDE1-1:>Hi\n");
  const flags = ["--call", "N0CALL", "--wide", "--dry-run", "--format", "json"];
  return jsonKeys(
    jsonLines((await ax(["digi", `file:${capture}`, ...flags])).stdout),
    "json digi ",
  );
}

/** The choices that the error for an unknown one lists. */
async function choices(label: string, args: string[]) {
  const [, list] = /the choices are (.*)/.exec((await ax(args)).stderr) ??
    assert.fail(`no ${label}`);
  return list.match(/[\w-]+/g)!.map((name) => `${label} ${name}`);
}

/** The names in the rows of a manual page that fit a pattern. The topic's own tests try them. */
function documented(label: string, page: string, row: RegExp, name = /`([^`]+)`/g) {
  const rows = Deno.readTextFileSync(`${ROOT}docs/${page}`).match(row) ??
    assert.fail(`no ${label}`);
  return rows.flatMap((each) => [...each.matchAll(name)].map(([, found]) => `${label} ${found}`));
}

export async function surface() {
  const parts = await Promise.all([
    exported(),
    jsonTypes(),
    named("variable", String.raw`\bAX_[A-Z_]+`, "cli", "lib"),
    named("metric", String.raw`\b(ax|process)_[a-z_]+`, "lib/servers/http/metrics.ts"),
    commandLine(),
    documented("route", "dashboard.md", /^\| `\/\S+`/gm),
    documented("variable", "apps.md", /`AX_\w+`/g),
    documented("mqtt", "mqtt.md", /^\| `ax\/SITE\/.*/gm, /`([\w/-]+)`(?!-)/g),
    named("json frames", String.raw`,"[a-z]+":`, "lib/servers/http/model/frame_log.ts"),
    records(),
    decisions(),
    choices("scheme", ["monitor", "qqqqqqqqqq://"]),
    choices("format", ["decode", "--format", "qqqqqqqqqq"]),
    choices("app", ["serve", "--stdio", "--app", "qqqqqqqqqq"]),
    schemaKeys(SCHEMA, "station-file "),
  ]);
  return [...new Set(parts.flat())].sort();
}

if (import.meta.main) Deno.writeTextFileSync(SNAPSHOT, `${(await surface()).join("\n")}\n`);
