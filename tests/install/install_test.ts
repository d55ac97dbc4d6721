// Installs the last commit in each way that the manual gives. Linux only, for /proc.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { ROOT, run } from "../support/command.ts";
import { isInstalled, testWith } from "../support/needs.ts";
import { tempFolder } from "../support/temp.ts";
import { CHECKS } from "./checks.ts";
import { npmSettings, Stranger } from "./stranger.ts";

/** A machine with Node and git, and with no Deno. */
const WITH_NODE = ["node", "npm", "git", "sh", "readlink", "basename", "sed", "uname"];
const TYPED = `import { type Connection, Station } from "@ax25/ax";
import { SimulatedChannel } from "@ax25/ax/sim";
// @ts-expect-error: an address is no number, unless the types are missing.
export const wrong = (caller: Connection): number => caller.remote;
await using station = await Station.open({ call: "N0CALL", ports: { air: "sim:" } });
if (String(station.call) !== "N0CALL" || !SimulatedChannel) Deno.exit(1);
`;

async function obstacle() {
  if (!existsSync(`${ROOT}.git`)) return "this is no git checkout";
  if (Deno.env.get("AX_REQUIRE_PEERS") || !isInstalled("npm")) return undefined;
  const patience = ["--fetch-retries=0", "--fetch-timeout=15000", "--prefer-online"];
  const { code } = await run("npm", ["ping", ...patience]);
  return code === 0 ? undefined : "the npm registry cannot be reached";
}

async function installEveryWay(context: Deno.TestContext) {
  using folder = tempFolder();
  const clone = folder.file("clone");
  assert.equal((await run("git", ["clone", "--quiet", ROOT, clone])).code, 0);
  const manifest = JSON.parse(readFileSync(`${clone}/deno.json`, "utf8"));
  const npm = await npmSettings();
  const stranger = (name: string, has: string[]) => new Stranger(folder.file(name), has, npm);

  const ways: Record<string, () => Promise<Stranger>> = {
    async "deno task install"() {
      const user = stranger("deno", ["deno"]);
      await user.online("deno task install", clone);
      return Object.assign(user, { ax: `${user.home}/.deno/bin/ax` });
    },
    async "npm install -g of the tarball, with no install scripts"() {
      await stranger("packer", ["deno", "tar", "gzip"]).online("deno task pack", clone);
      const user = stranger("tarball", WITH_NODE);
      await user.online(`npm install -g --ignore-scripts ${clone}/ax.tgz`);
      return Object.assign(user, { ax: `${user.home}/.npm-global/bin/ax` });
    },
    async "npm install from git"() {
      const user = stranger("project", WITH_NODE);
      mkdirSync(`${user.home}/own`);
      user.file("own/package.json", `{ "type": "module" }`);
      await user.online(`cd own && npm install git+file://${clone}`);
      return Object.assign(user, { ax: `${user.home}/own/node_modules/.bin/ax` });
    },
    async "npm install -g from git"() {
      const user = stranger("global", WITH_NODE);
      await user.online(`npm install -g git+file://${clone}`);
      return Object.assign(user, { ax: `${user.home}/.npm-global/bin/ax` });
    },
  };

  // Downloads take most of the time, so the installs go on side by side.
  const installs = Object.values(ways).map((install) => install());
  await Promise.allSettled(installs);
  for (const [index, way] of Object.keys(ways).entries()) {
    await context.step(`after ${way}, ax`, async (context) => {
      const user = await installs[index];
      // What npm installed needs neither Node nor the cache that its build has filled.
      if (way.startsWith("npm")) await run("rm", ["-rf", ".cache", "bin/node"], { cwd: user.home });
      for (const name of ["deno.json", "package.json"]) writeFileSync(`${user.work}/${name}`, "{");
      const checks = Object.entries(CHECKS).map(([name, check]) =>
        [name, check(user, manifest)] as const
      );
      await Promise.allSettled(checks.map(([, checked]) => checked));
      for (const [name, checked] of checks) await context.step(name, () => checked);
      assert.deepEqual(readdirSync(user.work).sort(), ["deno.json", "package.json"]);
    });
  }

  await context.step("a folder of scripts gets the types, from the clone or from npm", async () => {
    const [fromClone, , fromNpm] = await Promise.all(installs);
    mkdirSync(`${fromClone.home}/own`);
    fromClone.file("own/deno.json", JSON.stringify({ links: [clone] }));
    for (const user of [fromClone, fromNpm]) user.file("own/log.ts", TYPED);
    await Promise.all([
      fromClone.online("cd own && deno run -A --check log.ts"),
      fromNpm.online("cd own && node_modules/.bin/deno run -A --check log.ts"),
    ]);
  });

  await context.step("the clone is as it was, but for the tarball", async () => {
    const status = await run("git", ["status", "--porcelain", "--ignored"], { cwd: clone });
    assert.equal(status.stdout, "!! ax.tgz\n");
  });
}

const name = "ax works offline and outside the checkout, however it was installed";
const reason = await obstacle();
if (reason) Deno.test.ignore(`${name} (skipped: ${reason})`, () => {});
else testWith({ programs: [...WITH_NODE, "tar", "gzip", "socat", "tmux"] }, name, installEveryWay);
