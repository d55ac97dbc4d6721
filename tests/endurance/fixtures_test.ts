// The files in fixtures/v1 are what the first release wrote. Never make them afresh.
import assert from "node:assert/strict";
import { Station } from "@ax25/ax";
import { VirtualClock } from "@ax25/ax/sim";
import { MailStore } from "../../lib/features/mail/store.ts";
import { ax, jsonLines } from "../support/command.ts";
import { HeardList } from "../../lib/features/heard/heard.ts";
import { tempFolder } from "../support/temp.ts";
import { copyFixtures } from "./support.ts";

const NEW_YEAR = Date.UTC(2026, 0, 1);

Deno.test("a mailbox of format 1 is read whole, and gives no number twice", () => {
  using folder = tempFolder();
  copyFixtures(folder.path);
  const store = new MailStore(folder.file("mailbox.db"));
  const messages = [...store.list("N2CALL", "all")].map(({ id }) => store.find("N2CALL", id)!);
  assert.equal(store.countAll(), 3);
  assert.deepEqual(
    messages.map(({ id, kind, sender, recipient, time, seen, subject, body }) =>
      [id, kind, sender, recipient, time - NEW_YEAR, seen, subject, body].join("|")
    ),
    [
      "3|private|N2CALL|N1CALL|120000|0|Re: Antenna party|",
      "2|bulletin|N2CALL|NEWS|60000|0|Café net|Grüße, 73\n",
      "1|private|N1CALL|N2CALL|0|1|Antenna party|Saturday at ten.\nBring a ladder.\n",
    ],
  );
  assert.equal(store.add(messages[0], () => {}), 5);
  store.close();
});

Deno.test("a heard list of format 1 is read whole", async () => {
  using folder = tempFolder();
  copyFixtures(folder.path);
  await using station = await Station.open({ data: folder.path });
  new HeardList(station, 100, assert.fail).close();
  const { stdout } = await ax(["heard", "--data", folder.path, "-f", "json"]);
  assert.deepEqual(jsonLines(stdout).map((each) => Object.values(each).join(" ")), [
    "N1CALL vhf 2026-01-01T00:00:10.735Z 2026-01-01T00:00:31.335Z 2 ",
    "N2CALL-9 vhf 2026-01-01T00:00:20.830Z 2026-01-01T00:00:20.830Z 1 N0DIG*,WIDE2-1",
  ]);
});

Deno.test("a NET/ROM table of format 1 is read whole", async () => {
  using folder = tempFolder();
  copyFixtures(folder.path);
  const clock = new VirtualClock();
  const ports = { vhf: "loop:?quality=150" };
  const station = await Station.open({ call: "N0CALL-1", data: folder.path, clock, ports });
  const { nodes, neighbours } = station.netrom!;
  await clock.run(() => station.close());
  assert.deepEqual(
    nodes.map(({ call, alias, routes }) =>
      [call, alias, ...routes.flatMap(Object.values)].join(" ")
    ),
    ["N0BBS-1 BBS vhf N0FAR-1 90 6 true", "N0TOWN-2 TOWN vhf N0TOWN-2 150 6 false"],
  );
  assert.deepEqual(
    neighbours.map(({ call, via, quality, locked }) => [call, via, quality, locked].join(" ")),
    ["N0FAR-1 N0DIG 100 true", "N0TOWN-2  150 false"],
  );
});
