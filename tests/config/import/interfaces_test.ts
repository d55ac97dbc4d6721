// One case for each kind of example in XRouter's manual, with made-up values.
import assert from "node:assert/strict";
import { INTERFACE_SETTINGS } from "../../../lib/ports/settings.ts";
import { block, imported, NODE, radios } from "./support.ts";

const ANYONE = { allow: ["0.0.0.0/0"] };
const SERVERS = "CONFIG=ONE 192.0.2.1 10093 | CONFIG=Two two.example 9394";

/** The lines of an interface and of its port, and what they become or why they do not. */
const CASES: Record<string, [string, string, object | RegExp]> = {
  "an engine on this machine": ["TYPE=AGW", "CHANNEL=A", { url: "agw://127.0.0.1:8000" }],
  "a distant engine with a password": [
    "TYPE=AGW | IOADDR=192.0.2.7 ; the hut | INTNUM=8002 | CONFIG=Open#Up ; secret",
    "CHANNEL=b",
    { url: "agw://192.0.2.7:8002", user: "N0CALL-1", password: "Open#Up", channel: 1 },
  ],
  "polled TNCs on one line": [
    "TYPE=ASYNC | COM=/dev/ttyS4 | SPEED=4800 | PROTOCOL=KISS | FLOW=0 | " +
    "KISSOPTIONS=CHECKSUM,POLLED,ACKMODE",
    "CHANNEL=P",
    { url: "/dev/ttyS4", baud: 4800, polled: true, checksum: "bpq", ackmode: true, channel: 15 },
  ],
  "a numbered serial line": ["TYPE=ASYNC | COM=3 | PROTOCOL=NETROM", "", {
    url: "COM3",
    framing: "nrs",
  }],
  "a parked line": ["TYPE=ASYNC | COM=0 | PROTOCOL=KISS", "", /parks/],
  "a SLIP line": ["TYPE=ASYNC | COM=/dev/ttyS4 | PROTOCOL=SLIP", "", /docs.ip.md/],
  "a telephone modem": ["TYPE=ASYNC | COM=/dev/ttyS4 | PROTOCOL=MODEM", "INITSTR=ATZ", /MODEM/],
  "a YAM modem": ["TYPE=YAM | COM=/dev/ttyS4 | PROTOCOL=HDLC", "", /type YAM/],
  "an AXIP partner": ["TYPE=AXIP", "IPLINK=192.0.2.4   <-- theirs", { url: "axip://192.0.2.4" }],
  "an AXUDP partner": ["TYPE=AXUDP", "IPLINK=192.0.2.5", {
    url: "axudp://192.0.2.5:93",
    local: 93,
  }],
  "an AXUDP partner on other numbers": [
    "TYPE=AXUDP",
    "IPLINK=far.example | UDPLOCAL=7001 | UDPREMOTE=7002",
    { url: "axudp://far.example:7002", local: 7001 },
  ],
  "AXUDP without a partner": ["TYPE=AXUDP", "", /has no IPLINK/],
  "a partner with a query": ["TYPE=AXUDP", "IPLINK=a?sysop=true", /not a host/],
  "an AXTCP server": ["TYPE=AXTCP | INTNUM=7003", "", {
    url: "axtcp-listen://0.0.0.0:7003",
    ...ANYONE,
  }],
  "an AXTCP client": [
    `TYPE=AXTCP | ${SERVERS}`,
    "RFBAUDS=56000",
    { url: "axtcp://192.0.2.1:10093", partners: ["two.example:9394"] },
  ],
  "AXTCP both ways": [`TYPE=AXTCP | INTNUM=7003 | ${SERVERS}`, "", {
    url: "axtcp-listen://0.0.0.0:7003",
    partners: ["192.0.2.1:10093", "two.example:9394"],
    ...ANYONE,
  }],
  "Ethernet for IP": [
    "TYPE=EXTERNAL | ID=eth0 | PROTOCOL=ETHER",
    "IPADDRESS=192.0.2.9 | NETMASK=255.255.255.0",
    /host serves the LAN/,
  ],
  "Ethernet for AX.25": ["TYPE=EXTERNAL | ID=/dev/eth1 | PROTOCOL=ETHER", "", {
    url: "ether://eth1",
  }],
  "a loopback": ["TYPE=LOOPBACK | PROTOCOL=KISS", "", { url: "loop:" }],
  "a KISS modem on TCP": [
    "TYPE=TCP | PROTOCOL=KISS | IOADDR=127.0.0.1 | INTNUM=8101",
    "",
    { url: "tcp://127.0.0.1:8101" },
  ],
  "a KISS server on TCP": [
    "TYPE=TCP | PROTOCOL=KISS | IOADDR=0.0.0.0 | INTNUM=8102",
    "",
    { url: "tcp-listen://0.0.0.0:8102", ...ANYONE },
  ],
  "bare frames on TCP": ["TYPE=TCP | PROTOCOL=AX25 | IOADDR=::1 | INTNUM=1", "", /not a host/],
  "frames that a stream cannot carry": [
    "TYPE=TCP | PROTOCOL=HDLC | IOADDR=127.0.0.1 | INTNUM=1",
    "",
    /does not mark where a frame ends/,
  ],
  "KISS on UDP": [
    "TYPE=UDP | PROTOCOL=KISS | IOADDR=127.0.0.1 | INTNUM=7004 | COM=7005",
    "",
    { url: "udp://127.0.0.1:7005", local: 7004 },
  ],
  "a lasting tunnel": ["TYPE=TUN | COM=tun3 | PROTOCOL=IP", "ipaddress=192.0.2.3", /docs.ip.md/],
  "a passing tunnel": ["TYPE=TUN | COM=tun3 | PROTOCOL=IP | IOADDR=192.0.2.2", "", /docs.ip.md/],
};

for (const [name, [iface, port, wanted]] of Object.entries(CASES)) {
  Deno.test(`${name} is ${wanted instanceof RegExp ? "left out, with the reason" : "a port"}`, async () => {
    const { station, why, warnings } = await imported(
      radios("") + block("INTERFACE", 9, `${iface} | MTU=256`) +
        block("PORT", 7, `ID="A port" | INTERFACENUM=9 | ${port}`),
    );
    if (wanted instanceof RegExp) {
      assert.deepEqual(Object.keys(station.ports), ["1"]);
      for (const said of [why("PORT=7"), why("INTERFACE=9"), warnings[0]]) {
        assert.match(said, wanted);
      }
      return;
    }
    const keys = ["url", "channel", ...Object.keys(INTERFACE_SETTINGS)];
    const reach = Object.entries(station.ports[7]).filter(([key]) => keys.includes(key));
    assert.deepEqual(Object.fromEntries(reach), wanted);
    assert.equal(station.ports[7].description, "A port");
    assert.equal(warnings.length, "allow" in wanted ? 1 : 0);
  });
}

Deno.test("a port for users has no NET/ROM, and a pipe and broadcasts to a mailbox", async () => {
  const { station } = await imported(radios(
    "PACLEN=140 | MAXFRAME=2 | TXDELAY=450 | QUALITY=0 | BCAST=MAIL | PIPE=2 N0BBS | PIPEFLAG=513",
    "BCAST=MAIL | BCFROM=N0BBS",
  ));
  assert.deepEqual(station.ports[1], {
    ...{ url: "/dev/ttyUSB0", paclen: 140, window: 2 },
    ...{ txdelay: "450ms", persist: 64, slottime: "100ms", txtail: "100ms" },
  });
  assert.deepEqual(station.pipes, [
    {
      from: "1",
      to: "2",
      filter: "dest N0BBS and type UI and not pid netrom,ip,arp",
      twoway: true,
    },
    {
      broadcast: ["MAIL"],
      ports: ["1", "2"],
      filter: "port 1 or port 2 and src N0BBS and not via *",
    },
  ]);
});

Deno.test("a port for APRS takes no links, and has its own beacon", async () => {
  const text = "!4903.50N/07201.75W#PHG2130 Hill digi";
  const { station, why } = await imported(
    radios(`CFLAGS=0 | DIGIFLAG=5 | IDTEXT=${text} | ; | IDPATH=APRS,RELAY,WIDE | APRSPATH=RELAY`),
  );
  const { incoming, outgoing, quality } = station.ports[1];
  assert.deepEqual([incoming, outgoing, quality], [false, "sysop", undefined]);
  assert.deepEqual(station.digi, { ports: ["1"], aliases: ["RELAY"], filter: "type UI" });
  assert.deepEqual(station.beacons, [
    { port: "1", every: "15m", to: "APRS", via: ["RELAY", "WIDE"], text },
  ]);
  assert.match(why("APRSPATH"), /igate/);
});

Deno.test("links that XRouter kept shut for want of an IPADDRESS stay shut", async () => {
  const link = block("INTERFACE", 2, "TYPE=AXUDP") +
    block("PORT", 1, "INTERFACENUM=2 | IPLINK=a.b");
  await assert.rejects(
    imported(NODE.replace("44.128.0.1", "0.0.0.0") + link),
    /no port to import: XROUTER.CFG:7: PORT=1 is left out: .*without an IPADDRESS/,
  );
});

Deno.test("AXUDP ports to one partner differ by their own UDP port", async () => {
  const ports = [9301, 9302, 9301].map((local, i) =>
    block("PORT", i + 1, `INTERFACENUM=1 | IPLINK=peer.example | UDPLOCAL=${local}`)
  );
  const { station, why } = await imported(
    NODE + block("INTERFACE", 1, "TYPE=AXUDP") + ports.join(""),
  );
  assert.deepEqual(Object.keys(station.ports), ["1", "2"]);
  assert.match(why("PORT=3"), /PORT=1 has the same channel/);
});
