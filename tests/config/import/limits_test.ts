// An imported station must not transmit, or let anyone in, more widely than XRouter did.
import assert from "node:assert/strict";
import { sleep } from "../../../lib/base/wait.ts";
import { createFrame } from "../../../lib/ax25/frame/create.ts";
import { matchesHash } from "../../../lib/servers/common/passwords.ts";
import type { TelnetSettings } from "../../../lib/servers/telnet/descriptor.ts";
import { loginRulesBy } from "../../../lib/servers/telnet/login.ts";
import { RunningStation } from "../../../lib/config.ts";
import { registerScheme } from "../../../lib/mod.ts";
import { Simulation } from "../../support/simulation.ts";
import { block, imported, radios } from "./support.ts";

let current: Simulation;
registerScheme("imported", () => current.channel.port().interface);

/** Which of some UI frames, written as `SRC DEST VIA`, one port of a running station repeats. */
async function repeated(config: string, port: string, paths: string[]) {
  const { settings } = await imported(config);
  const sim = current = new Simulation();
  const ports = Object.fromEntries(
    Object.keys(settings.ports).map((
      name,
    ) => [name, { url: name === port ? "imported:" : `loop:idle${name}` }]),
  );
  const bare = { ...settings, ports, heard: false, netrom: false, apps: [] };
  const running = await RunningStation.start(bare, { clock: sim.clock });
  const user = await sim.station("N0USER");
  const heard = new Set<string>();
  user.router.on(() => true, (frame, _, dir) => void (dir === "rx" && heard.add(frame.text)));
  await sim.run(async () => {
    for (const info of paths) {
      const [src, dest, ...via] = info.split(" ");
      await [...user.ports.values()][0].send(createFrame({ src, dest, via, info }));
      await sleep(sim.clock, 5000);
    }
    await running.close();
  });
  return paths.filter((path) => heard.has(path));
}

Deno.test("each port repeats only what its own DIGIFLAG and VALIDCALLS allow", async () => {
  const config = "UITRACE=WIDE\n" +
    radios("DIGIFLAG=257", "", "DIGIFLAG=0", "DIGIFLAG=2", "DIGIFLAG=1 | VALIDCALLS=N0OK");
  const paths = ["N0OK-3 CQ HILL", "N0ANY CQ N0CALL-1", "N0ANY CQ RELAY", "N0ANY CQ WIDE2-2"];
  const [permitted, direct, relay, wide] = paths;
  const wanted = [[permitted, direct, wide], [permitted, direct, relay], [], [], [permitted]];
  for (const [index, some] of wanted.entries()) {
    assert.deepEqual(await repeated(config, `${index + 1}`, paths), some, `port ${index + 1}`);
  }
});

Deno.test("a limit that cannot be read is taken at its strictest", async () => {
  const { station, why } = await imported(radios(
    "CFLAGS=some | DIGIFLAG=yes | QUALITY=high | VALIDCALLS=TOOLONGACALL | USERS=few | PIPE=2 N0/X",
    "TXPORT=9 | IDTEXT=Hello | EXCLUDE=N0BAD,N0/X | NODESINTERVAL=9999",
    "DIGIPORT=9 | PIPE=1 | PIPEFLAG=x",
  ));
  const { incoming, outgoing, quality, permit, users } = station.ports[1];
  assert.deepEqual([incoming, outgoing, quality, permit, users], [
    false,
    "sysop",
    undefined,
    [],
    0,
  ]);
  const { transmit, exclude, nodesinterval } = station.ports[2];
  assert.deepEqual([transmit, exclude, nodesinterval], [false, ["N0BAD"], "0s"]);
  assert.deepEqual([station.digi, station.pipes, station.beacons], [
    undefined,
    undefined,
    undefined,
  ]);
  assert.match(why("CFLAGS"), /"some" is not a whole number/);
  assert.match(why("DIGIPORT"), /not in the station file/);
});

Deno.test("IDINTERVAL=0 sends no ID, and a beacon that is too long leaves ax's own", async () => {
  const text = `IDTEXT\n${"x".repeat(100)}\n***\n`;
  const silent = await imported(`IDINTERVAL=0\n${text}${radios("")}`);
  assert.deepEqual([silent.station.id, silent.station.beacons], [false, undefined]);
  const { station, warnings } = await imported(text + radios("PACLEN=64", ""));
  assert.deepEqual([station.id, station.beacons.length], [{ every: "15m" }, 1]);
  assert.match(warnings[0], /IDTEXT.*paclen is 64/);
});

Deno.test("only the services that the file names are opened, and only on the host's own stack", async () => {
  assert.equal((await imported(radios(""))).station.listen, undefined);
  const services = "TELNETPORT=88 89\nAGWPORT=8000 0\nRHPPORT=9000\nECHOPORT=\nCHATPORT=0\n";
  const plain = await imported(services + radios(""));
  const telnet = [{ address: "127.0.0.1:89" }];
  assert.deepEqual(plain.station.listen, { telnet, rhp: [{ address: "127.0.0.1:9000" }] });
  assert.match(plain.why("AGWPORT"), /XRouter's own IP address/);
  const onLan = await imported(services + radios("") + block("INTERFACE", 2, "TYPE=EXTERNAL"));
  assert.deepEqual(onLan.station.listen, { telnet });
});

const SERVICES = "TELNETPORT=8023\nAGWPORT=8000\n" + radios("");
const ACCESS =
  "; who\r\n0.0.0.0/0 7\r\n44.0.0.0/8\t1 ; hams\r\n44.9.0.0/16 5\r\n192.168.1.0/24 0\r\n";

Deno.test("ACCESS.SYS gives each range its terms, and USERPASS.SYS is hashed", async () => {
  const { station, settings, text, why } = await imported(SERVICES, {
    "access.sys": ACCESS,
    "UserPass.Sys": "# users\nn0one Hunter2\nN0ONE again\nlonelysecret\n",
  });
  const terms = loginRulesBy(settings.listen.telnet![0] as unknown as TelnetSettings);
  const hosts = ["192.0.2.1", "44.1.1.1", "44.9.1.1", "192.168.1.5"];
  assert.deepEqual(hosts.map((host) => terms({ name: host, host, isLocal: false })), [
    { callsign: true, guests: "allowed", password: true },
    { callsign: true, guests: "none", password: false },
    { callsign: true, guests: "only", password: false },
    { callsign: false, guests: "none", password: false },
  ]);
  // AGW has no guests, and 44.0.0.0/8 has some within it.
  assert.deepEqual(station.listen.agw, [
    { address: "0.0.0.0:8000", allow: ["192.168.1.0/24"], login: "never" },
  ]);
  assert.deepEqual(Object.keys(station.logins), ["N0ONE"]);
  assert(await matchesHash("Hunter2", station.logins.N0ONE));
  assert.doesNotMatch(text, /Hunter2|again|lonelysecret/);
  assert.match(why("(hidden)"), /earlier line has this name\n.*not a name and a password/);
});

Deno.test("a range that needs a password is shut out where there are none", async () => {
  const some = await imported(SERVICES, {
    "ACCESS.SYS": "10.0.0.0/8 1\n10.1.0.0/16 3\n44.0.0.0/8 1",
  });
  assert.deepEqual(some.station.listen.telnet[0].allow, ["44.0.0.0/8"]);
  const none = await imported(SERVICES, { "ACCESS.SYS": "0.0.0.0/0 3" });
  assert.equal(none.station.listen, undefined);
  assert.match(none.why("TELNETPORT"), /let nobody in/);
});

Deno.test("listeners stay on loopback while ACCESS.SYS is in doubt, and warn when open to all", async () => {
  for (const doubt of ["10.0.0/8 3", "1.2.3.4/0 3"]) {
    const { station, warnings } = await imported(SERVICES, {
      "ACCESS.SYS": `0.0.0.0/0 1\n${doubt}`,
    });
    assert.deepEqual([station.listen.telnet[0].address, warnings], ["127.0.0.1:8023", []]);
  }
  const { warnings } = await imported(SERVICES, { "ACCESS.SYS": "0.0.0.0/0 1" });
  assert.match(warnings.join("\n"), /^agw lets in any address.*\ntelnet lets in any address/);
});

Deno.test("an application without a callsign takes no address", async () => {
  const { station, warnings } = await imported(radios("") + block("APPL", 1, "APPLTYPE=TCP,6300"));
  assert.deepEqual(station.apps[1].ports, []);
  assert.match(warnings[0], /APPL=1: .*give it a call/);
});

Deno.test("interfaces for programs and terminals become listeners", async () => {
  const { station, why } = await imported(
    radios("") + block("APPL", 3, "APPLCALL=N0BBS-1") + [
      "TYPE=ASYNC | PROTOCOL=DEDHOST | COM=/dev/ttyS1 | SPEED=19200 | APPLNUM=3",
      "TYPE=TCP | PROTOCOL=TNC2 | IOADDR=0 | INTNUM=8300",
      "TYPE=ASYNC | PROTOCOL=ASCII | COM=/dev/ttyS2",
      "TYPE=TCP | PROTOCOL=TNC2 | IOADDR=192.0.2.1 | INTNUM=8301",
    ].map((lines, i) => block("INTERFACE", i + 2, lines)).join(""),
  );
  assert.deepEqual(station.listen, {
    wa8ded: [{ address: "/dev/ttyS1", baud: 19200, call: "N0BBS-1" }],
    tnc2: [{ address: "0.0.0.0:8300", allow: ["0.0.0.0/0"] }],
    telnet: [{ address: "/dev/ttyS2", login: "never" }],
  });
  assert.match(why("INTERFACE=5"), /as a TCP server/);
});

Deno.test("HTTPPORT becomes the dashboard, which stays on this machine", async () => {
  const { station, text, why } = await imported(
    `HTTPPORT=80 8080\nHTTPROOT=/srv/www\n${radios("")}`,
    { "ACCESS.SYS": "0.0.0.0/0 1" },
  );
  assert.deepEqual(station.listen, { http: [{ address: "127.0.0.1:8080" }] });
  assert.match(text, /HTTPPORT=80 8080: It is ax's dashboard/);
  assert.match(why("HTTPROOT"), /serves no files/);
});

Deno.test("an APPL with no call answers to no address, and the file says so at its ports", async () => {
  const { station, text, warnings } = await imported(
    radios("") + block("APPL", 1, "APPLNAME=BBS | APPLTYPE=TCP,6300"),
  );
  assert.deepEqual(station.apps[1].ports, []);
  assert.match(text, /# only the sysop can reach an app that has no address; [^]*?\n +ports: \[\]/);
  assert.match(warnings.join(), /APPL=1: only the sysop/);
});
