import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { ROOT, run } from "./support/command.ts";
import { tempFolder } from "./support/temp.ts";

/** A file may import from its own row and from those below. `lib` itself holds the entry points. */
const LAYERS = [
  ["cli", "scripts"],
  ["lib"],
  ["lib/config"],
  ["lib/servers"],
  ["lib/apps"],
  ["lib/services"],
  ["lib/station"],
  ["lib/interfaces"],
  ["lib/capture", "lib/trace", "lib/diagnosis"],
  ["lib/link", "lib/netrom", "lib/ip", "lib/aprs", "lib/agw", "lib/framing"],
  ["lib/frame", "lib/core"],
];
const TOP_LEVEL = [
  ...["cli", "lib", "scripts", "tests", "docs", ".ci", ".gitignore"],
  ...["deno.json", "deno.lock", "package.json", "README.md", "LICENSE"],
];

interface Dependency {
  specifier: string;
  code?: { specifier: string };
  type?: { specifier: string };
}

/** Every import in the project, static, dynamic or of types alone, as Deno resolves it. */
async function readImports() {
  const root = pathToFileURL(ROOT).href;
  const files = ["cli", "lib", "scripts", "tests"].filter((top) => existsSync(ROOT + top))
    .flatMap((top) =>
      readdirSync(ROOT + top, { recursive: true, encoding: "utf8" }).map((name) => `${top}/${name}`)
    ).filter((file) => file.endsWith(".ts"));
  using folder = tempFolder();
  const entry = folder.file("all.ts", files.map((file) => `import "${root}${file}";`).join("\n"));
  const args = ["info", "--json", "--no-remote", "--config", `${ROOT}deno.json`, entry];
  const { code, stdout, stderr } = await run(Deno.execPath(), args);
  assert.equal(code, 0, stderr);
  const modules: { specifier: string; dependencies?: Dependency[] }[] = JSON.parse(stdout).modules;
  return modules.filter(({ specifier }) => specifier.startsWith(root)).flatMap((module) =>
    (module.dependencies ?? []).map(({ specifier, code, type }) => ({
      from: module.specifier.slice(root.length),
      to: ((code ?? type)?.specifier ?? specifier).replace(root, ""),
      typesOnly: !code,
    }))
  );
}

const imports = await readImports();
const isOurs = (path: string) => !path.includes(":") && !path.endsWith(".json");
const inSource = imports.filter(({ from }) => !from.startsWith("tests/"));
const withinSource = inSource.filter(({ to }) => isOurs(to));

function rowOf(file: string) {
  const [top, second, ...rest] = file.split("/");
  const folder = top === "lib" && rest.length > 0 ? `${top}/${second}` : top;
  const row = LAYERS.findIndex((folders) => folders.includes(folder));
  assert(row >= 0, `${file} is in no layer`);
  return row;
}

Deno.test("imports point down the layers or along a row", () => {
  assert(withinSource.some(({ from, to }) => from === "cli/program.ts" && to === "cli/decode.ts"));
  assert.deepEqual(withinSource.filter(({ from, to }) => rowOf(to) < rowOf(from)), []);
});

Deno.test("no file imports itself, however indirectly", () => {
  // A frame prints itself as a monitor line, whose writer has to name the frame's type.
  const counted = withinSource.filter(({ from, to, typesOnly }) =>
    !(typesOnly && from === "lib/frame/monitor_line.ts" && to === "lib/frame/frame.ts")
  );
  const byFile = Map.groupBy(counted, ({ from }) => from);
  const visited = new Set<string>();
  const cycles: string[] = [];
  const visit = (file: string, trail: string[]) => {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(" > "));
    if (visited.has(file)) return;
    visited.add(file);
    for (const { to } of byFile.get(file) ?? []) visit(to, [...trail, file]);
  };
  for (const file of byFile.keys()) visit(file, []);
  assert.deepEqual(cycles, []);
});

Deno.test("commander stays inside cli", () => {
  const users = inSource.filter(({ to }) => /^npm:.*commander/.test(to));
  assert.deepEqual([...new Set(users.map(({ from }) => from.split("/")[0]))], ["cli"]);
});

Deno.test("outside code comes from npm or the runtime, never from JSR or a URL", () => {
  assert.deepEqual(imports.filter(({ to }) => /^(jsr|https?):/.test(to)), []);
});

Deno.test({
  name: "the top level holds only what the architecture lists",
  ignore: !existsSync(`${ROOT}.git`),
  async fn() {
    const { code, stdout, stderr } = await run("git", ["ls-files", "-z"], { cwd: ROOT });
    assert.equal(code, 0, stderr);
    const names = new Set(stdout.split("\0").filter(Boolean).map((path) => path.split("/")[0]));
    assert.deepEqual([...names].filter((name) => !TOP_LEVEL.includes(name)), []);
  },
});
