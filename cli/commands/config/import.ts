import { realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { importFile } from "../../../lib/config/import/import_file.ts";
import { codeOf, fileError, UsageError } from "../../../lib/base/errors.ts";
import { say } from "../../common/messages.ts";

export interface ImportFlags {
  output?: string;
  force?: true;
}

export async function runImport(path: string, { output, force }: ImportFlags): Promise<void> {
  const { text, sources, omissions, warnings } = await importFile(path);
  if (output === undefined || output === "-") console.log(text.trimEnd());
  else await save(output, text, force, sources.map((name) => join(dirname(path), name)));
  warnings.forEach(say);
  const count = new Set(omissions.map(({ directive }) => directive)).size;
  const rest = count === 0
    ? "every line is translated"
    : `the end of ${
      output ?? "the output"
    } lists what was not translated, on ${count} of the lines`;
  say(`read ${sources.join(", ")}; ${rest}`);
}

async function save(path: string, text: string, force = false, inputs: string[]): Promise<void> {
  try {
    if (force && inputs.some((input) => isSameFile(input, path))) {
      throw new UsageError(`${path} is being imported; choose another --output`);
    }
    // It may hold passwords.
    await Deno.writeTextFile(path, text, { createNew: !force, mode: 0o600 });
  } catch (cause) {
    if (cause instanceof UsageError) throw cause;
    if (codeOf(cause) !== "EEXIST") throw fileError("write", path, cause);
    throw new UsageError(`${path} exists already; choose another --output, or add --force`);
  }
}

function isSameFile(one: string, other: string): boolean {
  try {
    return realpathSync(one) === realpathSync(other);
  } catch {
    return false;
  }
}
