import { cpSync } from "node:fs";
import manifest from "../../deno.json" with { type: "json" };
import { inScratchFolder, ROOT, runTool, writeJson } from "./tools.ts";

const TYPESCRIPT = "npm:typescript@7.1.2";

/** Writes the library's types. Those of `deno pack` lack every module with an inferred type. */
export function writeDeclarations(outDir: string): Promise<void> {
  return inScratchFolder(async (folder) => {
    for (const name of ["lib", "deno.json"]) {
      cpSync(ROOT + name, `${folder}/source/${name}`, { recursive: true });
    }
    // The compiler looks for itself and for valibot, whose types ours are made of, in node_modules.
    await writeJson(`${folder}/deno.json`, {
      nodeModulesDir: "auto",
      imports: { typescript: TYPESCRIPT, valibot: manifest.imports.valibot },
    });
    await writeJson(`${folder}/tsconfig.json`, {
      files: Object.values(manifest.exports).map((path) => `source/${path}`),
      compilerOptions: {
        ...manifest.compilerOptions,
        ...{ target: "esnext", module: "preserve", allowImportingTsExtensions: true },
        ...{ declaration: true, emitDeclarationOnly: true, noCheck: true },
        ...{ rootDir: "source", outDir },
      },
    });
    await runTool(Deno.execPath(), ["install"], folder);
    await runTool(Deno.execPath(), ["run", "-A", `${TYPESCRIPT}/tsc`], folder);
  });
}
