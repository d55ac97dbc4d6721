import { mkdirSync, rmSync } from "node:fs";
import manifest from "../../deno.json" with { type: "json" };
import { bundle } from "./bundle.ts";
import { writeDeclarations } from "./declarations.ts";
import { ROOT, writeJson } from "./tools.ts";

/** Fills the npm package's `dist` folder. */
export async function build(dist: string): Promise<void> {
  rmSync(dist, { recursive: true, force: true });
  mkdirSync(dist, { recursive: true });
  await Promise.all([bundle(dist), writeDeclarations(`${dist}/types`)]);
  await writeLauncher(`${dist}/ax`);
  await writeJson(`${dist}/deno.json`, {
    // A script finds the library by these, wherever it is and whatever is installed beside it.
    imports: Object.fromEntries(
      Object.entries(manifest.exports).map(([subpath, file]) => [
        manifest.name + subpath.slice(1),
        file.replace(/\.ts$/, ".js"),
      ]),
    ),
    unstable: manifest.unstable,
    nodeModulesDir: "manual",
    lock: false,
  });
}

/** The launcher gives Deno the flags that `deno task ax` does. */
async function writeLauncher(path: string): Promise<void> {
  const flags = manifest.tasks.ax.split(" ").filter((word) => word.startsWith("-"));
  const template = await Deno.readTextFile(`${ROOT}cli/package/launcher.sh`);
  await Deno.writeTextFile(path, template.replace("@FLAGS@", flags.join(" ")), { mode: 0o755 });
}
