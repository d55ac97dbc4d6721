import assert from "node:assert/strict";
import { resolve } from "node:path";
import { tsharkFields } from "../../interop/tshark.ts";
import { ax, jsonLines } from "../../support/command.ts";
import { payload } from "../../support/payload.ts";
import { until } from "../../support/until.ts";
import { cable, fastPort, host, namespaceTest } from "./namespace.ts";

const PING = "ping -n -c 1 -w 30";
const framesIn = async (file: string) =>
  jsonLines((await ax(["decode", file, "-f", "json"])).stdout);

/** Compares every IP header in a capture with what tshark makes of it. */
async function checkWithTshark(file: string) {
  const frames = await framesIn(file);
  const fields = [
    ...["ip.src", "ip.dst", "ip.ttl", "ip.len", "ip.proto", "icmp.type", "icmp.seq", "udp.dstport"],
    ...["tcp.srcport", "tcp.seq_raw", "tcp.window_size_value", "tcp.options.mss_val", "tcp.len"],
    ...["arp.src.proto_ipv4", "arp.dst.proto_ipv4"],
  ];
  const pcap = await ax(["decode", file, "-f", "pcap", "--filter", "src N0*"]);
  const theirs = await tsharkFields(pcap.bytes, fields);
  assert.equal(theirs.length, frames.length);
  for (const [i, { ip = {}, arp = {} }] of frames.entries()) {
    const { src, dest, ttl, length, protocol, icmp = {}, udp = {}, tcp = {} } = ip;
    const ours = [
      ...[src, dest, ttl, length, protocol, icmp.type, icmp.seq, udp.destPort],
      ...[tcp.srcPort, tcp.seq, tcp.window, tcp.mss, tcp.dataLength, arp.senderIp, arp.targetIp],
    ].map((value) => `${value ?? ""}`);
    // tshark shows the inner header with the last fragment, and not with the first.
    const count = ip.moreFragments || ip.offset ? 5 : fields.length;
    assert.deepEqual(ours.slice(0, count), theirs[i].slice(0, count));
  }
  for (const key of ["icmp", "udp", "tcp", "offset"]) {
    assert(frames.some(({ ip }) => ip?.[key]), key);
  }
  assert(frames.some(({ arp }) => arp));
}

for (const [mode, type] of [["datagram", "UI"], ["connected", "I"]]) {
  const name = `ping and a download cross two stations in ${mode} mode`;
  namespaceTest({ programs: ["tshark"] }, name, async () => {
    await using line = await cable();
    await using near = await host();
    await using far = await host();
    const station = (call: string, device: string, address: string) => ({
      call,
      ports: fastPort(device),
      ip: { address, mode },
    });
    await Promise.all([
      near.serve(station("N0AAA-1", line.one, "44.128.0.1/24")),
      far.serve(station("N0BBB-1", line.two, "44.128.0.2/24")),
    ]);
    await near.run(`${PING} 44.128.0.2`);
    await far.run(`${PING} -s 1000 44.128.0.1`);
    await near.run("socat -u EXEC:date UDP:44.128.0.2:9");

    const file = payload(100_000, 7);
    const source = `FILE:${far.folder.file("file", file)}`;
    await far.start("socat", "-d", "-d", "-u", source, "TCP-LISTEN:80").shows(/listening/);
    assert.deepEqual((await near.run("socat -T 30 -u TCP:44.128.0.2:80 -")).bytes, file);

    const sent = await framesIn(line.sent);
    assert.deepEqual([...new Set(sent.filter(({ ip }) => ip).map(({ type }) => type))], [type]);
    // tshark misreads links of modulo 128.
    if (mode === "datagram") {
      await checkWithTshark(near.folder.file("sent", Deno.readFileSync(line.sent)));
    }
  });
}

namespaceTest(
  {},
  "a machine on a SLIP line is reached from the air, by a static route",
  async () => {
    await using radio = await cable();
    await using slip = await cable();
    await using near = await host();
    await using far = await host();
    const routes = [{ to: "44.129.0.0/16", gateway: "44.128.0.3" }];
    const line = { device: slip.one, address: "44.128.0.3" };
    await Promise.all([
      near.serve({
        call: "N0AAA",
        ports: fastPort(radio.one),
        ip: { address: "44.128.0.1/24", routes },
      }),
      far.serve({
        call: "N0BBB",
        ports: fastPort(radio.two),
        ip: { address: "44.128.0.2/24", slip: line, routes },
      }),
    ]);
    using end = await Deno.open(slip.two, { read: true, write: true });
    const ping = near.attempt(`${PING} -p c0db 44.129.7.7`);
    const bytes: number[] = [];
    for (const byte = new Uint8Array(1); bytes.length < 2 || bytes.at(-1) !== 0xc0;) {
      await end.read(byte);
      bytes.push(byte[0]);
    }
    const hex = Uint8Array.from(bytes.slice(1, -1)).toHex();
    assert.match(hex, /dbdcdbdd/);
    const unescaped = hex.replace(
      /db(..)|../g,
      (all, code: string) => ({ dc: "c0", dd: "db" })[code] ?? all,
    );
    const echo = Uint8Array.fromHex(unescaped);
    assert.equal(echo[8], 63);

    // Swapping the addresses leaves the header's checksum right.
    echo.set([...echo.slice(16, 20), ...echo.slice(12, 16), 0], 12);
    const view = new DataView(echo.buffer);
    view.setUint16(22, (view.getUint16(22) + 0x800) % 0xffff);
    const escaped = echo.toHex().replace(
      /../g,
      (byte) => ({ c0: "dbdc", db: "dbdd" })[byte] ?? byte,
    );
    await end.write(Uint8Array.fromHex(`${escaped}c0`));
    assert.match((await ping).stdout, /from 44.129.7.7: icmp_seq=1 ttl=62/);
  },
);

namespaceTest({ programs: ["setpriv"] }, "a persistent device needs no privilege", async () => {
  await using line = await cable();
  await using near = await host();
  const settings = (more = {}) => ({
    call: "N0AAA",
    ports: fastPort(line.one),
    ip: { address: "44.128.0.1/24", tun: "radio0", ...more },
  });
  const humble = ["setpriv", "--bounding-set=-net_admin", "--inh-caps=-net_admin"];
  const refused = near.startAx(settings(), ...humble);
  assert.equal(await refused.exited, 1);
  assert.match(refused.stderr, /AmbientCapabilities=CAP_NET_ADMIN.*ip tuntap add radio0/);

  for (const persistent of [false, true]) {
    const station = await near.serve(settings({ persistent }));
    station.kill("SIGTERM");
    assert.equal(await station.exited, 0);
    assert.equal((await near.attempt("ip link show radio0")).code === 0, persistent);
  }
  const station = await near.serve(settings(), ...humble);
  assert.doesNotMatch(station.stderr, /CAP_NET_ADMIN/);
  await near.attempt("ping -n -c 1 -W 0.1 44.128.0.9");
  await until(async () => (await framesIn(line.sent)).some(({ arp }) => arp));
  assert.equal((await framesIn(line.sent))[0].arp.targetIp, "44.128.0.9");

  await near.run("ip tuntap add radio1 mode tun user 65534");
  station.kill("SIGTERM");
  await station.exited;
  await near.serve(settings({ tun: "radio1", persistent: true }));
  assert.match((await near.run("ip -details link show radio1")).stdout, / user (nobody|65534) /);
});

namespaceTest({ env: ["LINBPQ"] }, "LinBPQ's IP gateway answers ping in both modes", async () => {
  await using line = await cable();
  await using near = await host();
  await using far = await host();
  // Its gateway hands datagrams to the host, at the address of an Ethernet adapter.
  await far.run("ip link add lan0 up type veth peer name lan1");
  await far.run("ip address add 10.9.0.1/24 dev lan0");
  far.folder.file(
    "bpq32.cfg",
    [
      ...["SIMPLE", "NODECALL=N0BPQ-1", "NODEALIAS=TEST", "LOCATOR=NONE"],
      ...["PORT", "ID=KISS", "TYPE=ASYNC", "PROTOCOL=KISS", `COMPORT=${line.two}`, "SPEED=9600"],
      ...["CHANNEL=A", "MAXFRAME=4", "FRACK=2000", "RESPTIME=200", "RETRIES=10", "PACLEN=256"],
      ...["ENDPORT", "IPGATEWAY", "IPAddr 44.128.0.2", "IPNetMask 255.255.255.0", "IPPorts 1"],
      ...["Adapter lan0", "****\n"],
    ].join("\n"),
  );
  await far.start("stdbuf", "-oL", resolve(Deno.env.get("LINBPQ")!)).shows(
    /IP Support Enabled/,
    20,
  );
  for (const mode of ["datagram", "connected"]) {
    const ports = fastPort(line.one);
    const station = await near.serve({
      call: "N0AAA-1",
      ports,
      ip: { address: "44.128.0.1/24", mode },
    });
    await near.run(`${PING} 44.128.0.2`);
    station.kill("SIGTERM");
    await station.exited;
  }
  const types = (await framesIn(line.sent)).filter(({ ip }) => ip).map(({ type }) => type);
  assert.deepEqual([...new Set(types)], ["UI", "I"]);
});
