import assert from "node:assert/strict";
import { echo, node } from "@ax25/ax/apps";
import { HeardList } from "../../../lib/features/heard/heard.ts";
import { metricsText } from "../../../lib/servers/http/metrics.ts";
import { Dashboard } from "../../../lib/servers/http/model/dashboard.ts";
import { renderView } from "../../../lib/servers/http/views/render.ts";
import { townTest, User } from "../../features/node/support.ts";

const HIDDEN = /backbone|N0HID|SECRET|N0SPY|N0NODE-9|club/;

function pagesOf(dashboard: Dashboard) {
  return ["heard", "links", "nodes", "ports"]
    .map((name) => JSON.stringify(renderView(dashboard, new URL(`http://localhost/view/${name}`))));
}

townTest("the dashboard tells nothing of a hidden port, or of who is on it", async (town) => {
  const rated = { quality: 200 };
  const hill = await town.hill({}, { vhf: {}, backbone: rated });
  hill.addApp(echo, { name: "club", ssid: 9, ports: ["backbone"] });
  const [open, all] = [["vhf"], undefined].map((ports) => new Dashboard(hill, { ports }));
  const far = await town.station("N0HID", { backbone: rated }, { alias: "SECRET" });
  far.addApp(node);
  await Promise.all([hill.netrom?.waitFor("SECRET"), far.netrom?.waitFor("HILL")]);

  // A link and a circuit come in by the hidden port, and a user of the open one goes out by it.
  await town.user("N0SPY", "backbone");
  await new User(await far.connect("HILL", { call: "N0SPY-1" }), town).say("P");
  const user = await town.local(hill.app);
  assert.match(await user.say("C SECRET"), /Connected to SECRET/);

  assert.doesNotMatch(JSON.stringify(open.view()), HIDDEN);
  assert.deepEqual(open.view().sessions.map(({ user, to }) => [user, to]), [["N0USER", undefined]]);
  for (const page of pagesOf(open)) assert.doesNotMatch(page, HIDDEN);
  for (const page of pagesOf(all)) assert.match(page, HIDDEN);
  const gauges = (dashboard: Dashboard) =>
    metricsText(dashboard).match(/(?<=^ax_(node_sessions|netrom_(n\w+|circuits)) )\d+/gm)?.join();
  assert.equal(gauges(open), "1,0,0,0");
  assert.equal(gauges(all), "3,1,1,2");
});

townTest("a node that two ports lead to shows only the open route", async (town) => {
  const ports = { vhf: { quality: 100 }, backbone: { quality: 200 } };
  const hill = await town.hill({}, ports);
  for (const port of ["vhf", "backbone"]) hill.netrom?.addRoute({ call: "N0FAR", port });
  const { netrom } = new Dashboard(hill, { ports: ["vhf"] }).view();
  assert.deepEqual(netrom?.nodes.map(({ routes }) => routes.map(({ port }) => port)), [["vhf"]]);
});

townTest("stations on a hidden port do not crowd out those on an open one", async (town) => {
  const hill = await town.hill({}, { vhf: {}, backbone: {} });
  const list = new HeardList(hill, 100, () => {});
  const other = await town.station("N0CALL", { vhf: {}, backbone: {} });
  for (const [call, port] of [["N0CALL", "vhf"], ["N0HID", "backbone"], ["N0SPY", "backbone"]]) {
    await other.sendUI("CQ", "", { call, port });
    await town.sleep(3000);
  }
  const { heard } = new Dashboard(hill, { ports: ["vhf"] }).view({ heard: 2 });
  assert.deepEqual(heard.map(({ call }) => call), ["N0CALL"]);
  list.close();
});
