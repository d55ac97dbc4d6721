// Installs the last commit in each way that the manual gives. Linux only, for /proc.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { IN_TEXT } from "../docs/loose.ts";
import { INSTALLING } from "../docs/not_run.ts";
import { BLOCKS, commandsOf } from "../docs/pages.ts";
import { ROOT, run } from "../support/command.ts";
import { isInstalled, testWith } from "../support/needs.ts";
import { tempFolder } from "../support/temp.ts";
import { CHECKS } from "./checks.ts";
import { npmSettings, Stranger } from "./stranger.ts";

/** A machine with Node and git, and with no Deno. */
const WITH_NODE = ["node", "npm", "npx", "git", "sh", "readlink", "basename", "sed", "uname"];
const TYPED = `import { type Connection, Station } from "@ax25/ax";
import { SimulatedChannel } from "@ax25/ax/sim";
// @ts-expect-error: an address is no number, unless the types are missing.
export const wrong = (caller: Connection): number => caller.remote;
await using station = await Station.open({ call: "N0CALL", ports: { air: "sim:" } });
console.log(String(station.call), typeof SimulatedChannel);
`;
/** A small package that ax itself does not offer. */
const PACKAGE = "ms";
const appWith = (specifier: string) =>
  `import ms from "${specifier}";\nexport default (caller) => caller.writeLine(String(ms("1m")));`;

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

  const followed = new Set<string>();
  /** Runs a line of the manual, with this machine's folders in it. */
  const follow = (user: Stranger, line: string, cwd = clone, env = {}) => {
    followed.add(line);
    const here = line.replace(/^sudo /, "").replace("/home/pi/ax", clone)
      .replace("/usr/local", `${user.home}/local`).replace(/\bNAME\b/, PACKAGE);
    return user.online(here, cwd, env);
  };
  const project = (user: Stranger) =>
    dirname(user.file("own/package.json", `{ "type": "module" }`));
  const packed = follow(
    stranger("packer", [...WITH_NODE, "tar", "gzip"]),
    "npx -y deno@2 task pack",
  );

  const ways: Record<string, () => Promise<Stranger>> = {
    async "deno task install"() {
      const user = stranger("deno", ["deno"]);
      await follow(user, "deno task install");
      return Object.assign(user, { ax: `${user.home}/.deno/bin/ax` });
    },
    async "npm install -g of the tarball, with no install scripts"() {
      await packed;
      const user = stranger("tarball", WITH_NODE);
      await follow(user, "npm install -g ./ax.tgz", clone, { npm_config_ignore_scripts: "true" });
      return Object.assign(user, { ax: `${user.home}/.npm-global/bin/ax` });
    },
    async "npm install from git"() {
      const user = stranger("project", WITH_NODE);
      await follow(user, "npm install git+file:///home/pi/ax", project(user));
      return Object.assign(user, { ax: `${user.home}/own/node_modules/.bin/ax` });
    },
    async "npm install -g from git"() {
      const user = stranger("global", WITH_NODE);
      await follow(user, "npm install -g git+file:///home/pi/ax");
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

  await context.step("a folder of scripts gets the types, and other packages", async () => {
    const [withDeno, withNpm] = [await installs[0], stranger("scripts", WITH_NODE)];
    const denoFolder = dirname(withDeno.file("own/deno.json", JSON.stringify({ links: [clone] })));
    const npmFolder = project(withNpm);
    await follow(withNpm, "npm install /home/pi/ax/ax.tgz", npmFolder);
    await follow(withNpm, "npm install NAME", npmFolder);
    const cases = [
      [withDeno, denoFolder, "deno run -A log.ts", withDeno.ax, `npm:${PACKAGE}`],
      [withNpm, npmFolder, "npx deno run -A log.ts", "npx ax", PACKAGE],
    ] as const;
    await Promise.all(cases.map(async ([user, cwd, program, command, specifier]) => {
      user.file("own/log.ts", TYPED);
      user.file("own/app.ts", appWith(specifier));
      await user.online(program.replace("run -A", "check"), cwd);
      assert.equal(await follow(user, program, cwd), "N0CALL function\n");
      followed.add(command);
      assert.equal(await user.online(`${command} serve --stdio --app ./app.ts`, cwd), "60000\n");
    }));
  });

  await context.step("ax is installed for a service, and removed again", async () => {
    const [withDeno, user] = [await installs[0], stranger("service", WITH_NODE)];
    await follow(user, "sudo npm install -g --prefix /usr/local ./ax.tgz");
    const unit = readFileSync(`${clone}/docs/ax.service`, "utf8");
    user.ax = /^ExecStart=(\S+)/m.exec(unit)![1].replace("/usr/local", `${user.home}/local`);
    assert.equal((await user.run(["--version"])).stdout, `${manifest.version}\n`);
    const prefix = { npm_config_prefix: `${user.home}/local` };
    await follow(user, "npm uninstall -g @ax25/ax", user.home, prefix);
    await follow(withDeno, "deno uninstall -g ax", withDeno.home);
    assert.deepEqual([user.ax, withDeno.ax].filter((path) => existsSync(path)), []);
  });

  await context.step("every line for installing in the manual has been run", () => {
    const lines = [...BLOCKS, ...IN_TEXT].flatMap(({ text }) => commandsOf(text))
      .map((line) => line.replace(/\s+#.*/, "")).filter((line) => INSTALLING.test(line));
    assert(lines.length > 0);
    assert.deepEqual(lines.filter((line) => !followed.has(line)), []);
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
