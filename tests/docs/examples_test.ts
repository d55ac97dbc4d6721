// AX_DOCS picks examples by a pattern on their place, as in AX_DOCS=ports.md or AX_DOCS=^help.
import assert from "node:assert/strict";
import { jsonLines, ROOT, run } from "../support/command.ts";
import { testInNetwork } from "../support/private_network.ts";
import { tempFolder } from "../support/temp.ts";
import { makeCaptures } from "./files.ts";
import { jobOf, JOBS } from "./jobs.ts";
import { helpExamples, IN_TEXT } from "./loose.ts";
import { isRun, NOT_RUN } from "./not_run.ts";
import { BLOCKS, commandsOf } from "./pages.ts";
import { RULES } from "./rules.ts";

/** Examples spend most of their time waiting. */
const LANES = 8;

const PROGRAMS = [
  ...["bash", "script", "jq", "xxd", "curl", "uptime", "openssl", "telnet", "kissutil", "tshark"],
  ...["mosquitto", "mosquitto_pub", "sqlite3", "systemd-analyze", "man", "socat"],
];

Deno.test("every block in the manual is of a kind that has a rule", () => {
  const unknown = BLOCKS.filter(({ language }) => !Object.hasOwn(RULES, language));
  assert.deepEqual(unknown.map(({ place }) => place), []);
});

Deno.test("each reason not to run a command still has a command", () => {
  const commands = [...BLOCKS, ...IN_TEXT].flatMap(({ text }) => commandsOf(text));
  assert.deepEqual(NOT_RUN.filter(([pattern]) => !commands.some((line) => pattern.test(line))), []);
});

/** Each command once, as its help gives it if it does. */
async function looseExamples() {
  const all = [...IN_TEXT, ...await helpExamples()].filter(({ text }) => isRun(text));
  const unchecked = all.filter(({ text }) => !jobOf(text)).map(({ place }) => place);
  assert.deepEqual(unchecked, [], `tests/docs/jobs.ts has no check for:\n${unchecked.join("\n")}`);
  const used = new Set(all.map(({ text }) => jobOf(text)));
  assert.deepEqual(JOBS.filter(([, job]) => !used.has(job)).map(([pattern]) => pattern), []);
  return new Map(all.map((block) => [block.text, block])).values();
}

Deno.test("the manual's TypeScript passes the type checker", async () => {
  using folder = tempFolder();
  const files = BLOCKS.filter(({ language }) => language === "ts")
    .map(({ place, text }) => folder.file(`${place.replace(/\W/g, "_")}.ts`, text));
  assert(files.length > 0);
  const check = ["check", "--config", `${ROOT}deno.json`, ...files];
  const { code, stderr } = await run(Deno.execPath(), check);
  assert.equal(code, 0, stderr);
});

testInNetwork({ programs: PROGRAMS }, "every example in the manual and the help runs", async () => {
  using shared = tempFolder();
  Deno.mkdirSync(shared.file("claims"));
  await makeCaptures(shared.path);
  const only = new RegExp(Deno.env.get("AX_DOCS") ?? "");
  const blocks = [...await looseExamples(), ...BLOCKS].filter(({ place }) => only.test(place));
  shared.file("blocks.json", JSON.stringify(blocks));
  const lane = [
    ...["--net", "sh", "-c", 'ip link set lo up && exec "$@"', "sh", Deno.execPath(), "run", "-A"],
    ...["--config", `${ROOT}deno.json`, `${ROOT}tests/docs/lane.ts`, shared.path],
  ];
  const lanes = await Promise.all(Array.from({ length: LANES }, () => run("unshare", lane)));
  const results = lanes.flatMap(({ stdout }) => jsonLines(stdout));
  for (const { code, stderr } of lanes) assert.equal(code, 0, stderr);
  const failed = results.filter(({ error }) => error);
  assert(failed.length === 0, failed.map(({ place, error }) => `${place}: ${error}`).join("\n\n"));
  assert.equal(results.length, blocks.length);
});
