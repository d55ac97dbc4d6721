import type { Clock } from "../../base/clock.ts";
import type { Connection } from "../../ax25/connection/connection.ts";
import { messageOf } from "../../base/errors.ts";
import { joinConnections } from "../../ax25/connection/join.ts";
import { refusalLog } from "../../base/throttled_log.ts";
import type { Address } from "../../ax25/frame/address.ts";
import { Client } from "../../net/listening/client.ts";
import { clientConnection, plainWire } from "../../net/listening/client_connection.ts";
import { formatAddress, type ListenAddress } from "../../net/listening/settings.ts";
import { connectTcp } from "../../net/tcp.ts";
import type { App } from "../../station/station.ts";
import { checkedApp } from "../../station/apps/checked_app.ts";
import { BRIDGE_SETTINGS, type Written } from "../common/app_settings.ts";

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
    const services = new Set<Connection>();
    const logRefusal = refusalLog(log, clock);
    let callers = 0;

    function hasRoom(caller: Address): boolean {
      if (callers >= users) logRefusal(caller, `users: ${users}`);
      return callers < users;
    }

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
      services.add(service);
      await joinConnections(caller, service, { clock });
      services.delete(service);
    }

    return {
      accept: ({ remote }): boolean => remote.legal && hasRoom(remote),
      async serve(caller): Promise<void> {
        // Nothing here can tell whether the service transmits.
        if (caller.guest && !guests) return await caller.writeLine("Guests cannot use this.");
        if (!hasRoom(caller.remote)) return await caller.writeLine("Busy; try again later.");
        callers++;
        await join(caller).finally(() => callers--);
      },
      stop: (): void => services.forEach((service) => service.abort()),
    };
  },
);

async function dial(address: ListenAddress, clock: Clock): Promise<Client> {
  const socket = await connectTcp(address, { clock }, "is the service running?");
  return new Client(socket, { name: formatAddress(address), isLocal: false }, clock);
}
