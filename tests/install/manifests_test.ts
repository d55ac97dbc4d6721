import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import manifest from "../../deno.json" with { type: "json" };
import npmManifest from "../../package.json" with { type: "json" };
import { ROOT, run } from "../support/command.ts";
import { testWith } from "../support/needs.ts";
import { tempFolder } from "../support/temp.ts";

Deno.test("the task, the install line and the shebang give V8 the same flags", () => {
  const [shebang] = readFileSync(`${ROOT}cli/main.ts`, "utf8").split("\n");
  const flags = /--v8-flags=\S+/.exec(manifest.tasks.ax)![0];
  for (const line of [manifest.tasks.install, shebang]) {
    assert.ok(line.split(" ").includes(flags), line);
  }
});

Deno.test("package.json agrees with deno.json, and has no version or package that Deno reads", () => {
  const { deno: _, ...packages } = npmManifest.optionalDependencies;
  const imports: Record<string, string> = manifest.imports;
  for (const [name, range] of Object.entries(packages)) {
    assert.equal(imports[name], `npm:${name}@${range}`);
  }
  assert.equal(npmManifest.name, manifest.name);
  for (const [subpath, file] of Object.entries(manifest.exports)) {
    assert.equal(file, `./lib/${subpath.slice(2) || "mod"}.ts`);
  }
  for (const key of ["version", "dependencies", "devDependencies"]) {
    assert.ok(!(key in npmManifest), key);
  }
});

testWith(
  { programs: ["systemd-analyze"] },
  "systemd finds the unit sound and confined",
  async () => {
    using folder = tempFolder();
    const unit = readFileSync(`${ROOT}docs/ax.service`, "utf8")
      .replace("/usr/local/bin/ax", Deno.execPath());
    const withAllOptions = unit.replace(/^#(?=\w+=)/gm, "");
    for (const text of [unit, withAllOptions]) {
      const path = folder.file("ax.service", text);
      const verified = await run("systemd-analyze", ["verify", "--man=no", path]);
      assert.equal(verified.code, 0, verified.stderr);
      assert.doesNotMatch(verified.stderr, /ax\.service/);
      const rated = await run("systemd-analyze", [
        "security",
        "--offline=true",
        "--threshold=30",
        path,
      ]);
      assert.equal(rated.code, 0, rated.stdout + rated.stderr);
    }
  },
);
