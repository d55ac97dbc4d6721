import { readdirSync } from "node:fs";
import manifest from "../../deno.json" with { type: "json" };
import { ROOT, runTool } from "./tools.ts";

/** The bundler heads each module with its path, which for a package leads into Deno's cache. */
const CACHED_PACKAGE = /^\/\/ ((?:.*\/)?npm\/[^/\n]+\/)((?:@[^/\n]+\/)?[^/\n]+\/\d[^/\n]*)\//gm;

/**
 * Writes the command and the library as JavaScript, since Deno runs no TypeScript in node_modules.
 * They share their chunks, so that a script gets the classes of the station that runs it.
 */
export async function bundle(dist: string): Promise<void> {
  const entries = ["cli/main.ts", ...Object.values(manifest.exports)];
  // serialport finds its native binding beside its own files.
  const flags = ["--code-splitting", "--external=serialport", "--outdir", dist];
  await runTool(Deno.execPath(), ["bundle", ...flags, ...entries], ROOT);

  const packages = new Map<string, string>();
  for (const name of readdirSync(dist).filter((name) => name.endsWith(".js"))) {
    let code = await Deno.readTextFile(`${dist}/${name}`);
    for (const [, cache, release] of code.matchAll(CACHED_PACKAGE)) {
      packages.set(release, ROOT + cache + release);
      code = code.replaceAll(cache + release, release);
    }
    await Deno.writeTextFile(`${dist}/${name}`, code);
  }
  const notices = [...packages.keys()].sort().map((name) => noticeOf(name, packages.get(name)!));
  await Deno.writeTextFile(`${dist}/LICENSES.txt`, notices.join("\n\n"));
}

/** The licence of a package that has been bundled. */
function noticeOf(release: string, folder: string): string {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  const { license, author } = JSON.parse(Deno.readTextFileSync(`${folder}/package.json`));
  const text = file
    ? Deno.readTextFileSync(`${folder}/${file}`)
    : [license, author?.name ?? author].filter(Boolean).join(", ");
  return `== ${release} ==\n\n${text.trim()}\n`;
}
