import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { Station } from "@ax25/ax";
import { kissHub } from "../support/visit.ts";
import { ax, jsonLines, startAx } from "../support/command.ts";
import { tempFolder } from "../support/temp.ts";

Deno.test("ax config check opens no port and makes no file, and a fault exits with 2", async () => {
  using folder = tempFolder();
  const text = "call: N0CALL\ndata: d\nports: { vhf: /dev/absent }\napps: [mailbox]\n";
  const [good, bad, none] = await Promise.all([
    ax(["config", "check"], { env: { AX_CONFIG: folder.file("good.yaml", text) } }),
    ax(["config", "check", "bad.yaml"], {
      cwd: (folder.file("bad.yaml", `${text}alais: HILL`), folder.path),
    }),
    ax(["config", "check"]),
  ]);
  assert.deepEqual([good.code, bad.code, none.code], [0, 2, 2]);
  assert.match(good.stdout, /good.yaml is valid, and runs .*port vhf.*app mailbox/);
  assert.equal(bad.stderr, 'ax: bad.yaml:5: alais: unknown setting; did you mean "alias"?\n');
  assert.match(none.stderr, /there is no station file/);
  assert(!existsSync(folder.file("d")));
});

Deno.test("other commands take the file's port names and call, and open no other port", async () => {
  using folder = tempFolder();
  await using hub = await kissHub();
  Deno.mkdirSync(folder.file("ax"));
  folder.file("ax/station.yaml", `call: N0CALL-3\nports: { gone: /dev/absent, vhf: "${hub.url}" }`);
  const env = { XDG_CONFIG_HOME: folder.path };
  await using host = await Station.open({ call: "N0BBS", ports: { hub: hub.url } });
  host.addApp((caller) => caller.writeLine(`Hello ${caller.remote}`));
  await using monitor = startAx(["monitor", "vhf", "-f", "json", "--filter", "dest ID"], { env });
  await monitor.shows(/listening/);
  const [beacon, connect, typo] = await Promise.all([
    ax(["beacon", "vhf", "Hi"], { env }),
    ax(["connect", "vhf", "N0BBS", "--wait"], { env }),
    ax(["monitor", "vfh"], { env }),
  ]);
  assert.deepEqual([beacon.code, connect.stdout, typo.code], [0, "Hello N0CALL-3\n", 2]);
  assert.match(typo.stderr, /no port named "vfh"; did you mean "vhf"/);
  await monitor.shows(/"Hi".*\n/);
  const [{ port, src }] = jsonLines(monitor.stdout);
  assert.deepEqual([port, src], ["vhf", "N0CALL-3"]);
});
