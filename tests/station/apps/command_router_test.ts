import assert from "node:assert/strict";
import { CommandRouter, UsageError } from "@ax25/ax";
import { quietStation, visit } from "../../support/visit.ts";

const commands = new CommandRouter<{ total: number }>()
  .add("add", {
    aliases: ["addup", "+"],
    args: { n: "integer", "scale?": "number" },
    help: "Adds\nThe total is your own.",
    run: ({ n, scale = 1 }, _, state) => `${state.total += n * scale}`,
  })
  .add("send", {
    args: { to: "call", speed: ["fast", "slow"], text: "text" },
    run: ({ to, speed, text }) => `${to.ssid} ${speed} [${text}]`,
  })
  .add("sense", { run: () => Promise.reject(new UsageError("No sensor.")) })
  .add("shutdown", { sysop: true, help: "Stops", run: () => "down" })
  .add("crash", { run: () => assert.fail("bug") })
  .add("bye", { run: (_, caller) => caller.close() });

async function session(lines: [string, string | RegExp][], sysop = false) {
  await using station = await quietStation();
  const guest = visit(station.addApp((c) => commands.serve(c, { total: 0 })), "N0BBS", sysop);
  await guest.upTo(/> /);
  for (const [line, expected] of lines) {
    const answer = await guest.ask(line);
    if (typeof expected === "string") assert.equal(answer, expected, line);
    else assert.match(answer, expected, line);
  }
  return station.log();
}

Deno.test("commands go by name, alias or unique prefix, in either case", async () => {
  await session([
    ["ADD 1", "1"],
    ["  a   2  ", "3"],
    ["+ -1 .5", "2.5"],
    ["", ""],
    ["se", '"se" could be send or sense.'],
    ["sens", "No sensor."],
    ["constructor", 'Unknown command "constructor". Type ? for help.'],
    [`\x1b${"z".repeat(99)}`, `Unknown command "${"z".repeat(20)}". Type ? for help.`],
  ]);
});

Deno.test("arguments are typed, and a bad one gets the usage", async () => {
  const usage = "Usage: add <n> [scale]";
  await session([
    ["send n0call-7 FAST two  words", "7 fast [two  words]"],
    ["add", `<n> is missing. ${usage}`],
    ["add 1.5", `"1.5" is not a whole number. ${usage}`],
    ["add 99999999999999999", /is not a whole number/],
    ["add 1 1e999", /is not a number/],
    ["add 1 2 3", `"3" is too much. ${usage}`],
    ["send N0CALL-16", /"N0CALL-16" is not a callsign/],
    ["send N0CALL up x", '"up" is not one of fast, slow. Usage: send <to> <fast|slow> <text>'],
  ]);
});

Deno.test("a sysop's command is hidden from others, and barred", async () => {
  await session([
    ["shutdown", "Only the sysop may use shutdown."],
    ["sh", /^Unknown/],
    ["s", '"s" could be send or sense.'],
    ["?", /^(?![^]*shutdown)add/],
  ]);
  await session([["sh", "down"], ["?", /^shutdown +Stops$/m]], true);
});

Deno.test("help is made from the commands", async () => {
  await session([
    ["help", /^add <n> \[scale\] +Adds \(addup, \+\)\nbye\ncrash\nhelp \[command\] /],
    ["? +", "Usage: add <n> [scale]\nAdds\nThe total is your own.\nAlso: addup, +"],
    ["h nope", /^Unknown command "nope"/],
  ]);
});

Deno.test("nothing runs after a hang-up, and a bug is the app's failure", async () => {
  assert.equal(await session([["bye\ncrash", ""]]), "");
  assert.match(await session([["crash", ""]]), /failed: bug/);
});

Deno.test("a fallback takes the other lines, and help can be replaced", async () => {
  await using station = await quietStation();
  const router = new CommandRouter({
    prompt: ({ remote }) => `${remote}> `,
    fallback: (line) => `[${line}]`,
    isSysop: ({ remote }) => remote.ssid === 1,
  }).add("help", { sysop: true, run: () => "mine" });
  const guest = visit(station.addApp((caller) => router.serve(caller)), "N0CALL-1");
  await guest.link.write(" what now\rhelp\r");
  assert.equal(await guest.upTo(/mine/), "N0CALL-1> [ what now]\nN0CALL-1> mine");
});

Deno.test("commands that could never work are refused when they are added", () => {
  const run = () => {};
  const router = new CommandRouter().add("list", { aliases: ["l"], run });
  assert.throws(() => router.add("last", { aliases: ["L"], run }), /list and last both answer/);
  assert.throws(() => router.add("a b", { run }), /one word/);
  assert.throws(() => router.add("a", { args: { x: "text", y: "word" }, run }), /put it last/);
  assert.throws(() => router.add("a", { args: { "x?": "word", y: "word" }, run }), /optional/);
});
