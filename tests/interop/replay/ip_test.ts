import assert from "node:assert/strict";
import { startIp } from "../../features/ip/rig.ts";
import { axudpPort, startLinBpq } from "../../support/linbpq.ts";
import { ip } from "../../support/private_network.ts";
import { replayTest } from "./rig.ts";

const ICMP = 1;
/** An echo request with identifier 1 and sequence number 1. */
const PING = Uint8Array.fromHex("0800f7fd00010001");

for (const mode of ["datagram", "connected"]) {
  replayTest(
    `LinBPQ's IP gateway answers ping in ${mode} mode`,
    { recording: `ip_${mode}` },
    async (rig) => {
      await rig.whenRecording(async () => {
        // Its gateway hands datagrams to the host, at the address of an Ethernet adapter.
        await ip("link add lan0 up type veth peer name lan1");
        await ip("address add 10.9.0.1/24 dev lan0");
        const lines = [
          ...axudpPort(10_000, ["N0AX-1", "QST"]),
          ...["IPGATEWAY", "IPAddr 44.128.0.2", "IPNetMask 255.255.255.0", "IPPorts 1"],
          ...["Adapter lan0", "****"],
        ];
        await rig.use(await startLinBpq({ lines })).running.shows(/IP Support Enabled/);
      });
      const ports = { link: await rig.port("link", 10_000) };
      const station = await rig.station({ call: "N0AX-1", ports });
      const host = rig.use(await startIp(station, { address: "44.128.0.1/24", mode }));
      await rig.play(async () => {
        host.send("44.128.0.2", { protocol: ICMP, data: PING });
        let got;
        while ((got = host.got()).length === 0) await rig.sleep(100);
        assert.deepEqual(got, ["44.128.0.2>44.128.0.1 icmp 0/0"]);
      });
    },
  );
}
