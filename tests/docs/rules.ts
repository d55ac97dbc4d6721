// How each kind of example is tried.
import assert from "node:assert/strict";
import { jsonLines, run } from "../support/command.ts";
import { isInstalled } from "../support/needs.ts";
import { completed } from "./files.ts";
import { jobOf } from "./jobs.ts";
import { isRun } from "./not_run.ts";
import { type Block, commandsOf } from "./pages.ts";
import { inTerminal, openSandbox, type Started } from "./sandbox.ts";
import { Trial } from "./trial.ts";

type Rule = (block: Block, captures: string) => Promise<void>;

/** Commands that run until they are stopped, unless they have a reason to end. */
const LASTING = /\bax (monitor|serve|digi|console)\b|--every|task demo|^(curl -N|kissutil|telnet)/;
const ENDING = /--stdio|--dry-run|--help|\bfile:/;
const ALONGSIDE = /# in another terminal/;

/** What the reader types at a prompt. */
const TYPED = "help\n";

async function runCommands(block: Block, commands: string[], captures: string) {
  // A console that is given no port needs a station file.
  const setUp = commands.some((line) => /^ax console\s*(#|$)/.test(line))
    ? ["export AX_CONFIG=station.yaml"]
    : [];
  await using sandbox = await openSandbox(block, [...setUp, ...commands].join("\n"), captures);
  const up: Started[] = [];
  for (const [index, line] of commands.entries()) {
    if (/^export /.test(line)) setUp.push(line);
    const lasts = LASTING.test(line) && !ENDING.test(line);
    const command = /^ax console/.test(line) ? inTerminal(line) : line;
    const input = lasts ? undefined : /^ax connect/.test(line) ? "" : TYPED;
    const started = sandbox.start([...setUp, command].join("\n"), input);
    if (lasts) up.push(started);
    await (lasts ? started.isUp() : started.succeeds());
    if (ALONGSIDE.test(commands[index + 1] ?? "")) continue;
    while (up.length > 0) await up.pop()!.stops();
  }
  // A persistent device would be in the way of the next example.
  for (const [, name] of block.text.matchAll(/^ip tuntap add (\w+)/gm)) {
    await run("ip", ["link", "delete", name]);
  }
}

const hurried = (line: string) => line.replace(/(?<=task fuzz .*--for )\d+s/, "10ms");

const shell: Rule = (block, captures) =>
  runCommands(block, commandsOf(block.text).filter(isRun).map(hurried), captures);

const crontab: Rule = (block, captures) => {
  const jobs = commandsOf(block.text).filter((line) => !/^\w+=/.test(line));
  for (const job of jobs) assert.match(job, /^([\d*/,-]+ ){5}[^%]+$/);
  return runCommands(block, jobs.map((job) => job.replace(/^(\S+ ){5}/, "")), captures);
};

const stationFile: Rule = async (block, captures) => {
  const text = completed(block.text);
  await using sandbox = await openSandbox(block, text, captures);
  sandbox.save("example.yaml", text);
  await sandbox.start("ax config check example.yaml", "").succeeds();
  const station = sandbox.start("ax serve --config example.yaml");
  await station.isUp();
  await station.stops();
};

/** An app gets a caller. A plugin, or a program that disposes of what it opens, must end. */
const script: Rule = async (block, captures) => {
  await using sandbox = await openSandbox(block, block.text, captures);
  const path = sandbox.save(`example.${block.language}`, block.text);
  if (/^export default/m.test(block.text)) {
    const app = sandbox.start(`ax serve --stdio --app ${path.replace(/.*\//, "./")}`, TYPED);
    await app.succeeds();
    return assert.notEqual(app.stdout, "", "the app said nothing");
  }
  const program = sandbox.start(`run-script example.${block.language}`, "");
  if (/await using|^using |^registerFeature/m.test(block.text)) return await program.succeeds();
  await program.isUp();
  await program.stops();
};

/** Records must come back from `ax decode` as they are shown. */
const records: Rule = async (block, captures) => {
  await using sandbox = await openSandbox(block, "", captures);
  const decode = sandbox.start("ax decode -f json 2> /dev/null", block.text);
  await decode.succeeds();
  assert.deepEqual(jsonLines(decode.stdout), jsonLines(block.text));
};

/** Lines for the systemd unit. */
const dropIn: Rule = async (block, captures) => {
  await using sandbox = await openSandbox(block, "", captures);
  sandbox.save("example.service", `[Service]\nExecStart=/bin/true\n${block.text}`);
  const verify = sandbox.start("systemd-analyze verify --man=no ./example.service", "");
  await verify.succeeds();
  assert.doesNotMatch(verify.stderr, /example\.service/);
};

/** Output is compared where the block starts with `$` and its command. */
const output: Rule = async (block, captures) => {
  const [first] = block.text.split(/\s/);
  assert(!/^(ax|deno|\*.*)$/.test(first) && !isInstalled(first), "mark commands as sh or crontab");
  const [, command, expected] = /^\$ (.*)\n([^]*)/.exec(block.text) ?? [];
  if (!command) return;
  await using sandbox = await openSandbox(block, command, captures);
  const started = sandbox.start(command, "");
  await started.succeeds();
  assert.equal(started.stdout, expected);
};

const loose: Rule = (block, captures) => Trial.run(block, jobOf(block.text)!, captures);

export const RULES: Readonly<Record<string, Rule>> = {
  sh: shell,
  crontab,
  yaml: stationFile,
  ts: script,
  js: script,
  json: records,
  ini: dropIn,
  text: output,
  "": output,
  loose,
};
