import assert from "node:assert/strict";
import { findStations } from "../../../lib/servers/console/find_stations.ts";
import { ax, startAx } from "../../support/command.ts";
import { tempFolder } from "../../support/temp.ts";
import { PASSWORD } from "./support.ts";

Deno.test("the sysop's password is in no log, check, dashboard or console", async () => {
  using folder = tempFolder();
  const write = (password: string) =>
    folder.file(
      "ax.yaml",
      `call: N0NODE\ndata: .\nports: { a: "loop:" }\nlisten: { http: 0 }\n` +
        `apps: [{ use: node, password: ${password} }]`,
    );
  const check = await ax(["config", "check", "--verbose", write(PASSWORD)]);
  await using serve = startAx(["serve", "--verbose", "--config", write(PASSWORD)], {
    env: { XDG_DATA_HOME: folder.path },
  });
  await serve.shows(/node answers as/);
  await serve.shows(/http:\/\/\S+\n/);
  const [url] = /http:\/\/\S+/.exec(serve.stderr)!;
  const paths = ["api/station", "api/summary", "view/ports", "view/nodes", "metrics"];
  const pages = await Promise.all(
    paths.map(async (path) => (await fetch(`${url}/${path}`)).text()),
  );
  const [found] = await findStations([`${folder.path}/ax`]);
  await using _controls = found.controls;

  write(`${PASSWORD} staple`);
  serve.kill("SIGHUP");
  await serve.shows(/reloaded/);
  write("horse");
  serve.kill("SIGHUP");
  await serve.shows(/at least 12 characters/);
  for (
    const text of [
      check.stdout + check.stderr,
      serve.stderr,
      `${pages}`,
      JSON.stringify(found.view),
    ]
  ) {
    assert.match(text, /node/);
    assert.doesNotMatch(text, /horse/);
  }
});
