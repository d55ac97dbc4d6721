import assert from "node:assert/strict";
import { listSerialDevices } from "../../lib/platform/serial_devices.ts";
import { ax, jsonLines } from "../support/command.ts";

Deno.test("ports lists this machine's devices as text and as JSON, or says there are none", async () => {
  const paths = (await listSerialDevices()).map(({ path }) => path);
  const [text, json] = await Promise.all([ax(["ports"]), ax(["ports", "--format", "json"])]);
  assert.deepEqual([text.code, json.code], [0, 0]);
  assert.deepEqual(text.stdout.match(/^\S+/gm) ?? [], paths);
  assert.deepEqual(jsonLines(json.stdout).map(({ path }) => path), paths);
  assert.match(text.stderr, paths.length > 0 ? /^$/ : /no serial devices found/);
});
