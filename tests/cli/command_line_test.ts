import assert from "node:assert/strict";
import * as fc from "fast-check";
import { flagsOf } from "../../cli/command_line/command.ts";
import { parseFully } from "../../cli/command_line/full_parser.ts";
import { parsePlainly } from "../../cli/command_line/plain_parser.ts";
import { loadProgram } from "../../cli/program.ts";
import { messageOf } from "../../lib/base/errors.ts";

const program = await loadProgram();
const commands = program.subcommands!;
const WORDS = [
  "sim:",
  "a,b",
  "",
  "-",
  "5s",
  "9600",
  "json",
  "help",
  "--",
  "-1",
  "-V",
  "-xf",
  "--x=1",
];

function outcome(parse: () => unknown) {
  try {
    return parse();
  } catch (error) {
    return messageOf(error);
  }
}

for (const [name, command] of Object.entries(commands).filter(([, { run }]) => run)) {
  Deno.test(`whatever the plain parser reads of ax ${name}, commander reads alike`, async () => {
    const word = fc.constantFrom(...WORDS).map((each) => [each]);
    const flag = fc.constantFrom(...flagsOf(command)).chain(({ names, value, choices = [] }) =>
      fc.tuple(fc.constantFrom(...names), ...value ? [fc.constantFrom(...choices, ...WORDS)] : [])
    );
    const lines = await fc.sample(fc.array(fc.oneof(word, flag), { maxLength: 6 }), {
      seed: 1,
      numRuns: 400,
    });
    let compared = 0;
    for (const args of lines.map((parts) => parts.flat())) {
      const plain = outcome(() => parsePlainly(command, args));
      if (plain === undefined) continue;
      const alone = { ...program, subcommands: { [name]: command } };
      assert.deepEqual(plain, outcome(() => parseFully(alone, [name, ...args])), args.join(" "));
      compared++;
    }
    assert.ok(compared >= 10, `only ${compared} command lines were plain`);
  });
}

Deno.test("what is not plainly spelt is left to commander, which reads it", () => {
  const args = ["-xfjson", "--filter=type UI", "--", "-odd.kiss"];
  assert.equal(parsePlainly(commands.decode, args), undefined);
  assert.deepEqual(parseFully(program, ["decode", ...args]), {
    command: commands.decode,
    operands: [["-odd.kiss"]],
    flags: { format: "json", hex: true, filter: "type UI" },
  });
});
