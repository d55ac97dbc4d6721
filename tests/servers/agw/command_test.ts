import assert from "node:assert/strict";
import { Station } from "@ax25/ax";
import { AgwClient } from "@ax25/ax/agw";
import { hashPassword } from "../../../lib/servers/common/passwords.ts";
import { serveAgw } from "../../support/agw_server.ts";
import { tempFolder } from "../../support/temp.ts";
import { until } from "../../support/until.ts";

Deno.test("ax serve --agw lets in those with a password, and no browser", async () => {
  using folder = tempFolder();
  const yaml = `call: N0AX\nports: { a: "sim:" }\nlogins: { pat: ${await hashPassword(
    "s3cret",
  )} }\n`;
  await using server = await serveAgw(["--config", folder.file("ax.yaml", yaml)], "?login=always");
  const { address } = server;
  const login = { user: "pat", password: "s3cret", timeout: "1m" };
  await using client = await AgwClient.open(address, login);
  assert.deepEqual(await client.ports(), [{ port: 0, description: "a" }]);

  const radio = `agw://${address}?user=pat&password=s3cret`;
  await using station = await Station.open({ call: "N0APP", ports: { radio } });
  const texts: string[] = [];
  client.handlers.add({ onMonitorOwn: ({ text }) => texts.push(text) });
  await client.monitor().then(() => client.version());
  await station.sendUI("ID", "through");
  await until(() => texts.some((text) => text.includes("Fm N0APP To ID")));

  await assert.rejects(Station.open({ ports: { radio: `agw://${address}` } }), /password/);
  await assert.rejects(AgwClient.open(address, { ...login, password: "guess" }), /and password/);
  await assert.rejects(fetch(`http://${address}/`, { method: "POST", body: "x" }));
  await server.shows(/did not log in[^]*password is wrong[^]*web browser/);
  assert.doesNotMatch(server.stderr, /s3cret|guess/);
  server.kill("SIGTERM");
  assert.equal(await server.exited, 0);
});
