import { existsSync } from "node:fs";
import { Running, startAx } from "../support/command.ts";
import { conforms, type Wiring } from "../support/conformance.ts";
import { ip } from "../support/private_network.ts";
import { reservePort } from "../support/reserved_port.ts";
import { tempFolder } from "../support/temp.ts";
import { SOCAT } from "../support/tnc.ts";
import { until } from "../support/until.ts";

/** No radio lies between these ends. */
const FAST = "bitrate=10000000&t1=500ms";

function overTcp(scheme: string, server: string, client = server): Wiring["ends"] {
  return () => {
    const address = `127.0.0.1:${reservePort()}`;
    return [`${scheme}-listen://${address}?${server}`, `${scheme}://${address}?${client}`];
  };
}

function overUdp(scheme: string, query = "", host = "127.0.0.1"): Wiring["ends"] {
  return () => {
    const [a, b] = [reservePort(), reservePort()];
    const end = (to: number, local: number) => `${scheme}://${host}:${to}?local=${local}&${query}`;
    return [end(b, a), end(a, b)];
  };
}

function overCable(one: string, other = one): Wiring["ends"] {
  return async (stack) => {
    const folder = stack.use(tempFolder());
    const paths = [folder.file("a"), folder.file("b")];
    stack.use(new Running("socat", paths.map((path) => `pty,rawer,link=${path}`)));
    await until(() => paths.every(existsSync));
    const line = `baud=4000000&${FAST}`;
    return [`${paths[0]}?${line}&${one}`, `${paths[1]}?${line}&${other}`];
  };
}

const WIRINGS: Wiring[] = [
  { name: "a loop", ends: () => ["loop:"] },
  { name: "a loop with KISS", ends: () => ["loop:?framing=kiss"] },
  { name: "AXUDP", ends: overUdp("axudp") },
  { name: "AXUDP by host name", ends: overUdp("axudp", "", "localhost") },
  { name: "AXUDP on IPv6", privileged: true, ends: overUdp("axudp", "", "[::1]") },
  {
    name: "AXUDP with a table of partners",
    ends() {
      const [a, b] = [reservePort(), reservePort()];
      return [
        `axudp:?local=${a}&partners=N0BBB@127.0.0.1:${b}/broadcast`,
        `axudp:?local=${b}&partners=N0AAA@127.0.0.1:${a}/broadcast`,
      ];
    },
  },
  ...["kiss", "ax25", "nrs"].map((framing) => ({
    name: `UDP with ${framing} framing`,
    ends: overUdp("udp", `${FAST}&framing=${framing}`),
  })),
  ...["kiss", "linbpq", "nrs"].map((framing) => ({
    name: `TCP with ${framing} framing`,
    ends: overTcp("tcp", `${FAST}&framing=${framing}`),
  })),
  { name: "AXTCP", ends: overTcp("axtcp", "") },
  ...["checksum=none", "checksum=smack&channel=7", "checksum=flexnet", "checksum=tncx&ackmode"]
    .concat("framing=nrs&flow=hardware")
    .map((query) => ({
      name: `a serial line with ${query}`,
      needs: SOCAT,
      ends: overCable(query),
    })),
  {
    name: "a polled serial line",
    needs: SOCAT,
    ends: overCable("polled&checksum&ackmode&channel=12", "slave&checksum&channel=12"),
  },
  {
    name: "a pty",
    ends(stack) {
      const path = stack.use(tempFolder()).file("kiss");
      return [`pty:${path}?${FAST}`, `${path}?baud=4000000&${FAST}`];
    },
  },
  {
    name: "an AGW engine",
    async ends(stack) {
      const [a, b] = [reservePort(), reservePort()];
      const agw = `127.0.0.1:${reservePort()}`;
      const port = `axudp://127.0.0.1:${b}?local=${a}`;
      await stack.use(startAx(["serve", port, "--call", "N0ENG", "--agw", agw])).shows(/agw/i);
      return [`agw://${agw}?${FAST}`, `axudp://127.0.0.1:${a}?local=${b}`];
    },
  },
  {
    name: "AXIP",
    privileged: true,
    ends: () => ["axip://127.0.0.2", "axip://127.0.0.1?local=127.0.0.2"],
  },
  {
    name: "AXIP on IPv6",
    privileged: true,
    async ends() {
      await ip("address add fd00::2/128 dev lo nodad");
      return ["axip://[fd00:0::2]?local=[::1]", "axip://[::1]?local=[fd00::2]"];
    },
  },
  {
    name: "BPQ Ethernet",
    privileged: true,
    async ends() {
      await ip("link add near address 02:00:00:00:00:01 up type veth peer name far");
      await ip("link set far up");
      return ["ether://near", "ether://far?mac=02:00:00:00:00:01"];
    },
  },
];

WIRINGS.forEach(conforms);
