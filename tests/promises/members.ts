// Lists the names that a program can reach from a module's exports, by way of `deno doc`.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { ROOT, run } from "../support/command.ts";

interface Declaration {
  location: { filename: string };
  kind: string;
  jsDoc?: { doc?: string };
  def?: unknown;
}
export interface Documented {
  name: string;
  declarations: Declaration[];
}
interface Reference {
  typeName: string;
  typeParams?: unknown[];
  resolution?: { specifier?: string; name?: string };
}
interface Member {
  name: string;
  accessibility?: string;
  readonly?: boolean;
  computed?: boolean;
  jsDoc?: { tags?: { kind: string }[] };
}

/** What each file declares, by its URL. */
export async function documentation(files: string[], ...flags: string[]) {
  const args = ["doc", "--json", ...flags, ...files];
  const { code, stdout, stderr } = await run(Deno.execPath(), args, { cwd: ROOT });
  assert.equal(code, 0, stderr);
  const nodes = Object.entries<{ symbols: Documented[] }>(JSON.parse(stdout).nodes);
  return new Map(nodes.map(([url, { symbols }]) => [url, symbols]));
}

export const urlOf = (file: string) => pathToFileURL(ROOT + file).href;

const sources = readdirSync(`${ROOT}lib`, { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".ts")).map((file) => `lib/${file}`);
const declared = await documentation(sources, "--private");

export function find(file: string, name: string) {
  return declared.get(file)?.find((symbol) => symbol.name === name)?.declarations ?? [];
}

function membersUnder(key: string, inner: unknown): Member[] | undefined {
  if (key === "properties" || key === "methods") return inner as Member[];
  if (key !== "constructors") return undefined;
  return (inner as { params: Member[] }[]).flatMap(({ params }) => params)
    .filter((parameter) => parameter.readonly);
}

/**
 * The members of a type, as paths such as `PortStats.sent.bytes`. It goes into every type that they
 * name, but not into those that are `listed` under their own names.
 */
export function membersOf(path: string, declarations: Declaration[], listed: Set<string>) {
  const found: string[] = [];
  const within: Declaration[] = [];
  const enter = (declaration: Declaration, at: string, wanted: (name: string) => boolean) => {
    if (within.includes(declaration)) return;
    within.push(declaration);
    walk(declaration.def, at, wanted);
    within.pop();
  };
  const follow = (reference: Reference, at: string, wanted: (name: string) => boolean) => {
    const { typeName, typeParams = [], resolution: { specifier, name = typeName } = {} } =
      reference;
    const keys = JSON.stringify(typeParams[1] ?? "");
    if (typeName === "Pick" || typeName === "Omit") {
      const kept = (key: string) => keys.includes(`"string":"${key}"`) === (typeName === "Pick");
      return walk(typeParams[0], at, (key) => wanted(key) && kept(key));
    }
    walk(typeParams, at, wanted);
    const file = within.at(-1)!.location.filename;
    if (listed.has(name)) return;
    for (const each of find(new URL(specifier ?? "", file).href, name)) enter(each, at, wanted);
  };
  const walk = (node: unknown, at: string, wanted: (name: string) => boolean): void => {
    if (typeof node !== "object" || node === null) return;
    // A part of a type, as in `Port["state"]`, does not promise the rest.
    if ("objType" in node) return;
    if ("typeName" in node) return follow(node as Reference, at, wanted);
    for (const [key, inner] of Object.entries(node)) {
      if (key === "implements") continue;
      const members = membersUnder(key, inner);
      if (!members) walk(inner, at, wanted);
      for (const member of members ?? []) {
        if (member.accessibility === "private" || member.computed || !wanted(member.name)) continue;
        if (member.jsDoc?.tags?.some(({ kind }) => kind === "internal")) continue;
        found.push(`${at}.${member.name}`);
        walk(member, `${at}.${member.name}`, () => true);
      }
    }
  };
  // `deno doc` gives only the name of a base class, and not its file.
  if (path === "Station") declarations = find(urlOf("lib/station/station.ts"), path);
  for (const declaration of declarations) enter(declaration, path, () => true);
  return [path, ...found];
}
