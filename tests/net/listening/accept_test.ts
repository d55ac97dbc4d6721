import assert from "node:assert/strict";
import { VirtualClock } from "@ax25/ax/sim";
import { Clients } from "../../../lib/net/listening/clients.ts";
import { listenTcp } from "../../../lib/net/listening/tcp_listener.ts";
import { testWith } from "../../support/needs.ts";
import { Socket } from "../../support/socket.ts";

const RESET_CLIENTS = `
import socket, struct, sys
for _ in range(20):
    client = socket.create_connection(("127.0.0.1", int(sys.argv[1])))
    client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    client.close()
`;

testWith({ programs: ["python3"] }, "clients that reset early hold up nobody", async () => {
  // This clock never moves, so any pause of the listener would last for ever.
  const context = { clock: new VirtualClock(), log() {} };
  const address = { hostname: "127.0.0.1", port: 0 };
  await using listener = listenTcp(address, { clients: 32 }, async (client) => {
    for await (const chunk of client.chunks()) client.send(chunk);
  }, context);
  // Nothing is accepted while this thread waits for the program.
  const args = ["-c", RESET_CLIENTS, listener.address.split(":")[1]];
  assert(new Deno.Command("python3", { args }).outputSync().success);
  using honest = await Socket.to(listener.address);
  await honest.writeHex("01");
  await honest.gets("01");
});

Deno.test("a listener that has run out of descriptors pauses between tries", async () => {
  const clock = new VirtualClock();
  const clients = new Clients(1, () => Promise.resolve(), { clock, log() {} });
  let tries = 0;
  const accept = () => {
    tries++;
    return Promise.reject(Object.assign(new Error("too many open files"), { code: "EMFILE" }));
  };
  const accepting = clients.acceptFrom({ accept, close() {} }, () => {});
  await clock.advance("1200ms");
  assert.equal(tries, 3);
  await Promise.all([clients.close(), accepting]);
});
