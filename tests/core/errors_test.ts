import assert from "node:assert/strict";
import { codeOf, fileError, messageOf } from "../../lib/core/errors.ts";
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
