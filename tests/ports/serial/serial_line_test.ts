import assert from "node:assert/strict";
import { Station } from "@ax25/ax";
import { run, Running } from "../../support/command.ts";
import { testWith } from "../../support/needs.ts";
import { tempFolder } from "../../support/temp.ts";
import { plugIn } from "../../support/tnc.ts";

const NEEDS = { programs: ["socat", "flock"] };
const stty = async (path: string, ...words: string[]) =>
  (await run("stty", ["-F", path, ...words])).stdout;

testWith(NEEDS, "a line that another program has locked keeps that program's set-up", async () => {
  using folder = tempFolder();
  const path = folder.file("ttyUSB0");
  await using _tnc = await plugIn(path);
  await using other = new Running("flock", ["--no-fork", path, "sh", "-c", "echo held; exec cat"]);
  await other.shows(/held/);
  await stty(path, "crtscts", "ixon", "icanon", "cstopb");
  const before = await stty(path, "-a");
  await assert.rejects(Station.open({ ports: { vhf: path } }), /another program has locked/);
  assert.equal(await stty(path, "-a"), before);
});

testWith(NEEDS, "an open line is raw, set up and locked, and is free once closed", async () => {
  using folder = tempFolder();
  const path = folder.file("ttyUSB0");
  await using _tnc = await plugIn(path);
  await stty(path, "sane", "cstopb");
  const isFree = async () => (await run("flock", ["-n", path, "true"])).code === 0;
  await using station = await Station.open({ ports: { vhf: `${path}?baud=4800&flow=hardware` } });
  const modes = (await stty(path, "-a")).split(/[\s;]+/);
  const wanted = ["4800", "crtscts", "clocal", "-cstopb", "-echo", "-icanon", "-ixon", "-opost"];
  assert.deepEqual(wanted.filter((mode) => !modes.includes(mode)), []);
  assert.equal(await isFree(), false);
  await station.close();
  assert.equal(await isFree(), true);
});
