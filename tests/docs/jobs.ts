// How to see that a command which stands outside a fenced block has done its job.
import assert from "node:assert/strict";
import { createHmac, scryptSync } from "node:crypto";
import { cpSync, existsSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import manifest from "../../deno.json" with { type: "json" };
import { ROOT } from "../support/command.ts";
import { PASSWORD } from "./files.ts";
import { JOBS_ON_AIR } from "./jobs_on_air.ts";
import { type Job, prints, writes } from "./trial.ts";

/** With a heard list of N1CALL and N2CALL-9, on the port that the command names. */
const lists = (pattern: RegExp): Job[1] => async (trial) => {
  const data = trial.sandbox.pathOf(/--data (\S+)/.exec(trial.command)?.[1] ?? "~/.local/share/ax");
  cpSync(`${ROOT}tests/endurance/fixtures/v1`, data, { recursive: true });
  const database = new DatabaseSync(`${data}/heard.db`);
  const port = /ax heard (?:\/dev\/)?(\w+)/.exec(trial.command)?.[1] ?? "vhf";
  database.prepare("UPDATE heard SET port = ?").run(port);
  database.close();
  await prints(pattern)(trial);
};

/** The devices are this machine's, and it may have none. */
const listsDevices: Job[1] = async (trial) => {
  const ports = trial.start(trial.command, "");
  await ports.succeeds();
  if (ports.stdout === "") return assert.match(ports.stderr, /no serial devices found/);
  for (const line of ports.stdout.trim().split("\n")) assert(existsSync(line.split(" ")[0]), line);
};

/** By the recipe in docs/node.md. */
const answersChallenge: Job[1] = async (trial) => {
  const key = scryptSync(PASSWORD.trim(), "ax sysop N0CALL-1", 32, { N: 16384, r: 8, p: 1 });
  const answer = createHmac("sha256", key).update("3FA90C51B7E2").digest("hex").slice(0, 12);
  assert.equal(await trial.output(trial.command, PASSWORD), `SYSOP ${answer.toUpperCase()}\n`);
};

const COMPLETES = {
  bash: /^complete .* ax$/m,
  zsh: /^#compdef ax/,
  fish: /^complete (-c|--command) ax/m,
};

export const JOBS: readonly Job[] = [
  [/ax --version$/, prints(new RegExp(`^${manifest.version}\n$`))],
  [/^ax beacon --help$/, prints(/--every[^]*\nExamples:/)],

  [/^ax decode .* --report node\.html$/, async (trial) => {
    const summary = await trial.output();
    if (trial.command.includes("--summary")) assert.match(summary, /N0CALL > N0BBS .* closed by/);
    trial.wrote("node.html", /^<!doctype html>[^]*N0CALL &#62; N0BBS/);
  }],
  [/^ax decode .* --filter 'call N0CALL-\* and not type UI'$/, async (trial) => {
    const lines = await trial.output();
    assert.match(lines, /SABM[^]*Welcome[^]*DISC/);
    assert.doesNotMatch(lines, /APZAX/);
  }],
  [/^ax decode .*\| uniq -c$/, prints(/^ +3 N0BBS\n +2 N0CALL\n +1 N0CAR-9\n +1 N0WX\n$/)],
  [/^ax decode .* > pass\.pcapng$/, writes(/^\n\r\r\n[^]*Mobile[^]*Welcome/)],
  [/^ax decode .* > map\.geojson$/, writes(/FeatureCollection[^]*\[-0\.125, ?51\.504/)],
  [/^echo .*\| ax decode -f hex$/, prints(/^82 ?a0 ?a4 ?a6.*03 ?f0 ?3e ?48 ?69\n$/)],
  [/^ax decode pass\.kiss$/, prints(/N0CAR-9[^]*Mobile[^]*SABM[^]*Welcome/)],

  [/^ax config check station\.yaml$/, async (trial) => {
    await trial.output();
    trial.sandbox.save("station.yaml", "cal: N0CALL\n");
    const wrong = trial.start(trial.command, "");
    assert.equal(await wrong.exited, 2);
    assert.match(wrong.stderr, /did you mean "call"/);
  }],
  [/^ax config import .* station\.yaml$/, writes(/^call: N0CALL-1 [^]*ttyUSB0/m)],
  [/^ax config import XROUTER\.CFG$/, prints(/^call: N0CALL-1 [^]*ttyUSB0/m)],
  [/^ax config password N0CALL$/, prints(/N0CALL.*scrypt\S{40}/, PASSWORD)],
  [/^ax config schema > /, writes(/"\$schema"[^]*"ports"/)],
  [/^ax config schema$/, prints(/"\$schema"[^]*"ports"/)],

  [/^ax heard .*\| jq -r \.call$/, lists(/^N1CALL\nN2CALL-9\n$/)],
  [/^ax heard --format json$/, lists(/^\{"call":"N1CALL".*\n\{"call":"N2CALL-9"/)],
  [/\bax heard\b/, lists(/^CALL .*\nN1CALL .*\nN2CALL-9 /)],
  [/^ax sysop N0CALL-1 3FA90C51B7E2\b/, answersChallenge],
  [/^ax ports\b/, listsDevices],

  ...Object.entries(COMPLETES).map(([shell, pattern]): Job => [
    new RegExp(`^ax completions ${shell} > `),
    writes(pattern),
  ]),
  [/^ax completions bash$/, prints(COMPLETES.bash)],
  [/^ax man \| man -l -$/, prints(/^NAME\n +ax . AX\.25 packet radio/m)],
  [/^ax man > /, writes(/^\.TH "?AX"? "?1/im)],
  [/^ax man$/, prints(/^\.TH "?AX"? "?1/im)],

  [/^ip link delete ax0$/, async (trial) => {
    const links = await trial.output(`ip tuntap add ax0 mode tun; ${trial.command}; ip link`);
    assert.doesNotMatch(links, /ax0/);
  }],
  ...JOBS_ON_AIR,
];

export function jobOf(command: string) {
  return JOBS.find(([pattern]) => pattern.test(command))?.[1];
}
