import assert from "node:assert/strict";
import { AxError, codeOf, fileError, messageOf } from "../../lib/base/errors.ts";
import { tempFolder } from "../support/temp.ts";

Deno.test("a file error names the path and the cause in plain words", async () => {
  using folder = tempFolder();
  const cases = [[folder.file("absent"), "no such file or folder"], [
    folder.path,
    "it is a folder",
  ]];
  for (const [path, problem] of cases) {
    const cause = await Deno.readFile(path).catch((error) => error);
    assert.equal(fileError("read", path, cause).message, `cannot read ${path}: ${problem}`);
  }
});

Deno.test("anything thrown has a message, and only a system error has a code", () => {
  assert.deepEqual([messageOf(new Error("one")), messageOf(2)], ["one", "2"]);
  assert.deepEqual([codeOf(new Error("one")), codeOf(null)], [undefined, undefined]);
});

Deno.test("a message that quotes a long value keeps only its start and its end", () => {
  for (const value of ["x".repeat(250_000), "two words ".repeat(9000), "\u{1f4e1}".repeat(9000)]) {
    const whole = `key: "${value}" is not a number`;
    for (const message of [new AxError(whole).message, messageOf(new Error(whole))]) {
      assert.match(
        message,
        /^key: ".{200,250}\[\.{3} \d+ more characters \.{3}].{200,250}" is not a number$/,
      );
      assert(message.isWellFormed());
      assert.equal(new AxError(`s.yaml:3: ${message}`).message, `s.yaml:3: ${message}`);
    }
  }
});
