import assert from "node:assert/strict";
import { cable, host, namespaceTest } from "../features/ip/namespace.ts";
import { payload } from "../support/payload.ts";

const NEEDS = { programs: ["slirp-fullbolt"] };

namespaceTest(NEEDS, "ping and a file, there and back, cross a SLIP line to Slirp", async () => {
  await using line = await cable();
  await using near = await host();
  await using far = await host();
  // Slirp plays the machine at 10.0.2.2, and hands its connections to its own host.
  const slirp = `exec slirp-fullbolt "host addr 127.0.0.1" nocompress <>${line.two} >&0`;
  await far.start("env", `HOME=${far.folder.path}`, "sh", "-c", slirp).shows(/SLiRP Ready/);
  await near.serve({
    call: "N0CALL",
    ports: { radio: "loop:" },
    ip: { address: "10.0.2.15/24", slip: { device: line.one, address: "10.0.2.2" } },
  });
  await near.run("ping -n -c 1 -w 30 -p c0db 10.0.2.2");

  const file = payload(50_000, 7);
  await far.start("socat", "-d", "-d", "TCP-LISTEN:7", "PIPE").shows(/listening/);
  await using caller = near.start("socat", "-t", "30", "-", "TCP:10.0.2.2:7");
  await caller.write(file).then(() => caller.endInput());
  await caller.exited;
  assert.deepEqual(caller.bytes, file);
});
