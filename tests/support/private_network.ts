import assert from "node:assert/strict";
import { ROOT, run } from "./command.ts";
import { isInstalled, type Needs, testWith } from "./needs.ts";

const UNSHARE = ["--map-root-user", "--net"];
const INSIDE = "AX_TEST_IN_NETWORK";

let allowed: boolean | undefined;

function canUnshare() {
  return allowed ??= isInstalled("unshare") &&
    new Deno.Command("unshare", { args: [...UNSHARE, "true"] }).outputSync().success;
}

/**
 * A test that runs as root of a network namespace of its own, which has only loopback. It may use
 * raw sockets, fixed ports and programs that listen everywhere.
 */
export function testInNetwork(needs: Needs, name: string, fn: () => Promise<void>) {
  const inside = Deno.env.get(INSIDE);
  if (inside !== undefined) return Deno.test({ name, ignore: inside !== name, fn });
  if (!canUnshare()) {
    return Deno.test({ name: `${name} (skipped: no network namespaces)`, ignore: true, fn });
  }
  testWith({ ...needs, programs: ["ip", ...needs.programs ?? []] }, name, async ({ origin }) => {
    const test = ["test", "-A", "--no-check", "--config", `${ROOT}deno.json`, "--filter", name];
    const script = ["sh", "-c", 'ip link set lo up && exec "$@"', "sh"];
    const { stdout, stderr } = await run(
      "unshare",
      [...UNSHARE, ...script, Deno.execPath(), ...test, origin],
      { env: { [INSIDE]: name, NO_COLOR: "1" } },
    );
    assert.match(stdout, /^ok \| 1 passed/m, stdout + stderr);
  });
}

/** Runs `ip`, in a test that has a network of its own. */
export async function ip(command: string) {
  assert(Deno.env.has(INSIDE), "this would change the machine's own network");
  const { code, stderr } = await run("ip", command.split(" "));
  assert.equal(code, 0, stderr);
}
