import assert from "node:assert/strict";
import { ax, startAx } from "../support/command.ts";
import { reservePort } from "../support/reserved_port.ts";
import { tempFolder } from "../support/temp.ts";
import { modem } from "../support/tnc.ts";

Deno.test("a beacon comes from its port's call, on the port that sends for it", async () => {
  using folder = tempFolder();
  using receiver = modem(), transmitter = modem();
  const file = folder.file(
    "station.yaml",
    `{ call: N0CALL-1, ports: {
       rx: { url: "${receiver.url}", call: N0CALL-10, txport: tx }, tx: "${transmitter.url}" } }`,
  );
  await using beacon = startAx(["beacon", "rx", "Hi", "--config", file]);
  const sent = await Promise.all([receiver, transmitter].map(async (each) => {
    return await new Response((await each.accept()).readable).bytes();
  }));
  assert.deepEqual([await beacon.exited, sent[0].length], [0, 0]);
  assert.equal(
    (await ax(["decode", "-f", "tnc2"], { input: sent[1] })).stdout,
    "N0CALL-10>ID:Hi\n",
  );
});

Deno.test("a beacon that nobody is there to take is a failure", async () => {
  const { code, stderr } = await ax([
    "beacon",
    `tcp-listen://127.0.0.1:${reservePort()}`,
    "Hi",
    "-c",
    "N0CALL",
  ]);
  assert.equal(code, 1);
  assert.match(stderr, /not sent: nobody/);
});

Deno.test("a rule that names an unknown port or app is an error in the file", async () => {
  using folder = tempFolder();
  const cases = {
    "txport: vfh": /txport: no port is named "vfh"; did you mean "vhf"/,
    "txport: rx": /txport: port rx does not send by itself/,
    "apps: [ecoh]": /apps: no app is named "ecoh"; did you mean "echo"/,
  };
  for (const [rule, message] of Object.entries(cases)) {
    const text = `{ call: N0CALL, apps: [echo], ports: { vhf: ./a, rx: { url: ./b, ${rule} } } }`;
    const { code, stderr } = await ax(["config", "check", folder.file("station.yaml", text)]);
    assert.equal(code, 2);
    assert.match(stderr, message);
  }
});
