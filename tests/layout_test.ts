import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { ROOT, run } from "./support/command.ts";
import { tempFolder } from "./support/temp.ts";

/** A file may import from its own row and from those below. `lib` itself holds the entry points. */
const LAYERS = [
  ["cli", "scripts"],
  ["lib"],
  ["lib/config"],
  ["lib/servers"],
  ["lib/features"],
  ["lib/station", "lib/analysis"],
  ["lib/ports"],
  ["lib/net"],
  ["lib/platform", "lib/protocols"],
  ["lib/ax25"],
  ["lib/base"],
];
const TOP_LEVEL = [
  ...["cli", "lib", "scripts", "tests", "docs", ".ci", ".gitignore"],
  ...["deno.json", "deno.lock", "package.json", "README.md", "LICENSE"],
];

interface Dependency {
  specifier: string;
  code?: { specifier: string };
  type?: { specifier: string };
  isDynamic?: boolean;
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
    (module.dependencies ?? []).map(({ specifier, code, type, isDynamic }) => ({
      from: module.specifier.slice(root.length),
      to: ((code ?? type)?.specifier ?? specifier).replace(root, ""),
      typesOnly: !code,
      isDynamic,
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
  assert(
    withinSource.some(({ from, to }) =>
      from === "cli/program.ts" && to === "cli/commands/decode.ts"
    ),
  );
  const upward = withinSource.filter(({ from, to }) => rowOf(to) < rowOf(from));
  assert.deepEqual(
    upward.map(({ from, to }) => `${from} > ${to}`),
    [],
  );
});

Deno.test("no two folders import each other", () => {
  const folderOf = (file: string) => file.slice(0, file.lastIndexOf("/"));
  // A subfolder also counts as part of each folder above it, up to where the two paths part.
  const edges = new Set(withinSource.flatMap(({ from, to }) => {
    const [a, b] = [from, to].map((file) => folderOf(file).split("/"));
    const common = a.findIndex((name, index) => name !== b[index]);
    const depth = (common < 0 ? a.length : common) + 1;
    const siblings = [a, b].map((path) => path.slice(0, depth).join("/"));
    return siblings[0] === siblings[1] ? [] : [siblings.join(" > ")];
  }));
  const mutual = [...edges].filter((edge) => edges.has(edge.split(" > ").reverse().join(" > ")));
  assert.deepEqual(mutual.sort(), []);
});

Deno.test("no file imports itself, however indirectly", () => {
  // A frame prints itself as a monitor line, whose writer has to name the frame's type.
  // A descriptor's load() imports the code that takes its types from that descriptor.
  const counted = withinSource.filter(({ from, to, typesOnly, isDynamic }) =>
    !(isDynamic && from.endsWith("/descriptor.ts")) &&
    !(typesOnly && from === "lib/ax25/frame/monitor_line.ts" && to === "lib/ax25/frame/frame.ts")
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

Deno.test("what depends on the operating system is in lib/platform", () => {
  const systemSpecific = [
    /\bDeno\.(build|dlopen|Unsafe\w+|[ug]id|kill|addSignalListener|chmod\w*|chown\w*)\b/,
    /\bprocess\.(platform|arch|kill|gete?[ug]id)\b/,
    /\b(homedir|tmpdir|userInfo|chmodSync|chownSync)\b/,
    /["`]\/(proc|sys|run|etc|tmp)\b/,
    /transport: "unix"|"node:tty"|"serialport"/,
  ];
  const found = [...new Set(inSource.flatMap(({ from, to }) => [from, to]))]
    .filter((file) => /^(cli|lib)\/(?!platform\/)/.test(file))
    .flatMap((file) => {
      // The examples in doc comments are scripts, which may do as they like.
      const text = readFileSync(ROOT + file, "utf8").replace(/^ *\*.*/gm, "");
      return systemSpecific.flatMap((rule) =>
        rule.test(text) ? [`${file}: ${rule.exec(text)![0]}`] : []
      );
    });
  assert.deepEqual(found, []);
});

Deno.test("lib/platform is used through its top files, and needs only lib/base and lib/ax25", () => {
  const crossing = withinSource.filter(({ from, to }) =>
    from.startsWith("lib/platform/")
      ? !/^lib\/(platform|base|ax25)\//.test(to)
      : /^lib\/platform\/.*\//.test(to)
  );
  assert.deepEqual(crossing, []);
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
