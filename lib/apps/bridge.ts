import type { Clock } from "../core/clock.ts";
import type { Connection } from "../core/connection.ts";
import { AxError, messageOf } from "../core/errors.ts";
import { joinConnections } from "../core/join.ts";
import { within } from "../core/wait.ts";
import { Client } from "../interfaces/listening/client.ts";
import { clientConnection, plainWire } from "../interfaces/listening/client_connection.ts";
import { formatAddress, type ListenAddress } from "../interfaces/listening/settings.ts";
import type { App } from "../station/station.ts";
import { checkedApp } from "./checked_app.ts";
import { BRIDGE_SETTINGS, type Written } from "./settings.ts";

const CONNECT_TIME = 15_000;

/**
 * Joins each caller to one TCP service, which the caller has no way to choose.
 *
 * ```ts
 * import { Station } from "@ax25/ax";
 * import { bridge } from "@ax25/ax/apps";
 *
 * const station = await Station.open({ call: "N0CALL", ports: { vhf: "/dev/ttyUSB0" } });
 * station.addApp(bridge, { settings: { to: "cluster.example:7300", hello: "{callsign}" } });
 * ```
 */
export const bridge: App<Written<typeof BRIDGE_SETTINGS>> = checkedApp(
  "bridge",
  BRIDGE_SETTINGS,
  ({ to, hello, raw, users, guests }, { station: { clock }, log }) => {
    let callers = 0;

    async function join(caller: Connection): Promise<void> {
      const { local, remote, port } = caller;
      const client = await dial(to, clock)
        .catch((error) => log(`cannot reach ${formatAddress(to)}: ${messageOf(error)}`));
      if (!client) return await caller.writeLine("The service is down; try again later.");
      const ends = { local: remote, remote: local, port, incoming: false, sysop: false };
      const service = clientConnection(client, plainWire(client, raw), ends, clock);
      const greeting = hello?.replaceAll("{remote}", `${remote}`)
        .replaceAll("{callsign}", remote.call).trimEnd();
      if (greeting) service.writeLine(greeting).catch(() => {});
      service.closed.then(() => client.close());
      await joinConnections(caller, service);
    }

    return {
      accept: ({ remote }): boolean => callers < users && remote.legal,
      async serve(caller): Promise<void> {
        // Nothing here can tell whether the service transmits.
        if (caller.guest && !guests) return await caller.writeLine("Guests cannot use this.");
        if (callers >= users) return await caller.writeLine("Busy; try again later.");
        callers++;
        await join(caller).finally(() => callers--);
      },
    };
  },
);

async function dial(address: ListenAddress, clock: Clock): Promise<Client> {
  const late = new AbortController();
  const connecting = Deno.connect({ ...address, signal: late.signal });
  const socket = await within(clock, CONNECT_TIME, connecting, () => {
    late.abort();
    throw new AxError("it does not answer");
  });
  socket.setKeepAlive(true);
  return new Client(socket, { name: formatAddress(address), isLocal: false }, clock);
}
