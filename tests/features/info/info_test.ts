import assert from "node:assert/strict";
import { echo, info } from "@ax25/ax/apps";
import { visit } from "../../support/visit.ts";
import { townTest } from "../node/support.ts";

townTest("info lists the apps of every port to a caller who came by none", async (town) => {
  const station = await town.station("N0BBS", { vhf: {}, uhf: {} });
  const app = station.addApp(info);
  station.addApp(echo, { ssid: 7 });
  station.addApp(echo, { name: "club", ssid: 8, ports: ["uhf"] });
  assert.equal(await visit(app).upTo(), "This is N0BBS.\nN0BBS     info\nN0BBS-7   echo\n");
  const onUhf = await town.user("N0USER", "uhf", "N0BBS");
  assert.match(await onUhf.upTo(), /echo\nN0BBS-8 +club\n$/);
});

townTest("info lists the apps of a station that has no ports", async (town) => {
  const station = await town.station("N0BBS", {});
  const app = station.addApp(info);
  station.addApp(echo);
  assert.match(await visit(app).upTo(), /^This is N0BBS.\n +info\n +echo\n$/);
});
