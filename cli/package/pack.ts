// `deno task pack [FOLDER]` writes the npm package's tarball, and prints its path.
import { cpSync } from "node:fs";
import { resolve } from "node:path";
import manifest from "../../deno.json" with { type: "json" };
import npmManifest from "../../package.json" with { type: "json" };
import { build } from "./build.ts";
import { inScratchFolder, ROOT, runTool, writeJson } from "./tools.ts";

const tarball = resolve(Deno.args[0] ?? ROOT, "ax.tgz");

await inScratchFolder(async (folder) => {
  const stage = `${folder}/package`;
  await build(`${stage}/dist`);
  for (const name of ["README.md", "LICENSE", "docs", "scripts"]) {
    cpSync(ROOT + name, `${stage}/${name}`, { recursive: true });
  }
  // The checkout calls its dependencies optional only because Deno then leaves them alone.
  const { scripts: _, optionalDependencies: dependencies, ...rest } = npmManifest;
  await writeJson(`${stage}/package.json`, { ...rest, version: manifest.version, dependencies });
  await runTool("tar", ["-czf", tarball, "package"], folder);
});
console.log(tarball);
