import { existsSync } from "node:fs";

export interface Needs {
  /** Programs from Debian. With AX_REQUIRE_PEERS set, as in CI, a missing one fails the test. */
  programs?: string[];
  /** Variables that name outside programs or data, such as AX_CAPTURES. */
  env?: string[];
}

export function isInstalled(program: string) {
  return (Deno.env.get("PATH") ?? "").split(":").some((folder) =>
    existsSync(`${folder}/${program}`)
  );
}

/** A test that is skipped, saying why, where what it needs is absent. */
export function testWith(
  { programs = [], env = [] }: Needs,
  name: string,
  fn: (context: Deno.TestContext) => void | Promise<void>,
) {
  const lacking = [
    ...programs.filter((program) => !Deno.env.get("AX_REQUIRE_PEERS") && !isInstalled(program))
      .map((program) => `${program} is not installed`),
    ...env.filter((variable) => !Deno.env.get(variable)).map((variable) =>
      `${variable} is not set`
    ),
  ];
  const ignore = lacking.length > 0;
  Deno.test({ name: ignore ? `${name} (skipped: ${lacking.join(", ")})` : name, ignore, fn });
}
