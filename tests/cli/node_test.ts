import assert from "node:assert/strict";
import { Station } from "@ax25/ax";
import { kissHub, Visit } from "../support/visit.ts";
import { ax, startAx } from "../support/command.ts";
import { tempFolder } from "../support/temp.ts";
import { until } from "../support/until.ts";

const PASSWORD = "correct horse battery";

Deno.test("a node runs on standard input with no settings at all", async () => {
  const input = "p\nc echo\nHello\n";
  const { code, stdout } = await ax(["serve", "--stdio", "--app", "node", "--app", "echo"], {
    input,
  });
  assert.equal(code, 0);
  assert.match(stdout, /Welcome.*\nN0CALL\} Ports\nN0CALL\} Connected to ECHO\nHello\n$/);
});

Deno.test("ax sysop gives the answer that the documented recipe does", async () => {
  const input = `${PASSWORD}\n`;
  const { stdout } = await ax(["sysop", "n0call-1", "3fa90c51b7e2"], { input });
  assert.equal(stdout, "SYSOP 6E4999441FD0\n");
  const { code, stderr } = await ax(["sysop", "N0CALL-1", "3FA9"], { input });
  assert.deepEqual([code, /is no challenge/.test(stderr)], [2, true]);
});

Deno.test("a sysop answers the challenge over the air, and reloads the station", async () => {
  await using hub = await kissHub();
  using folder = tempFolder();
  const write = (info: string) =>
    folder.file(
      "station.yaml",
      `{ call: N0NODE, data: ., ports: { vhf: "${hub.url}" }, ` +
        `apps: [{ use: node, password: ${PASSWORD}, info: ${info} }] }`,
    );
  await using serve = startAx(["serve", "--config", write("Before")]);
  await using station = await Station.open({ call: "N0BOSS", ports: { vhf: hub.url } });
  await serve.shows(/node answers/);
  await until(() => hub.clients.size === 2);
  const ask = async (user: Visit, line: string) => {
    await user.link.writeLine(line);
    return await user.upTo(/\}.*\n/);
  };
  const sysop = new Visit(await station.connect("N0NODE"));
  const [, command] = /: ax (.*)/.exec(await ask(sysop, "SYSOP")) ?? [];
  const { stdout: answer } = await ax(command.split(" "), { input: PASSWORD });
  assert.equal(await ask(sysop, answer.trim()), "N0NODE} Ok\n");
  write("[");
  assert.match(await ask(sysop, "RELOAD"), /old settings go on/);
  write("After");
  assert.equal(await ask(sysop, "RELOAD"), "N0NODE} Ok\n");
  const next = new Visit(await station.connect("N0NODE", { call: "N0NEXT" }));
  assert.equal(await ask(next, "I"), "N0NODE} After\n");
  await ask(next, "U");
  assert.match(await next.upTo(/N0NEXT.*/), /N0BOSS/);
});
