import type { Connection } from "../../ax25/connection/connection.ts";
import { messageOf } from "../../base/errors.ts";
import { joinConnections } from "../../ax25/connection/join.ts";
import { refusalLog } from "../../base/throttled_log.ts";
import type { Address } from "../../ax25/frame/address.ts";
import { formatAddress } from "../../net/listening/settings.ts";
import type { App } from "../../station/station.ts";
import { checkedApp } from "../../station/apps/checked_app.ts";
import type { Written } from "../../base/schema.ts";
import { BRIDGE_SETTINGS } from "./descriptor.ts";
import { dial } from "../../station/dialler.ts";

/** @internal Derived from the descriptor. */
type BridgeOptions = Written<typeof BRIDGE_SETTINGS>;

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
export const bridge: App<BridgeOptions> = checkedApp(
  "bridge",
  BRIDGE_SETTINGS,
  ({ to, hello, raw, users, guests }, { station, station: { clock }, log }) => {
    const services = new Set<Connection>();
    const logRefusal = refusalLog(log, clock);
    let callers = 0;

    function hasRoom(caller: Address): boolean {
      if (callers >= users) logRefusal(caller, `users: ${users}`);
      return callers < users;
    }

    async function join(caller: Connection): Promise<void> {
      const { remote } = caller;
      const service = await dial(station, { type: "tcp", address: to, raw }, { call: remote })
        .catch((error) => log(`cannot reach ${formatAddress(to)}: ${messageOf(error)}`));
      if (!service) return await caller.writeLine("The service is down; try again later.");
      const greeting = hello?.replaceAll("{remote}", `${remote}`)
        .replaceAll("{callsign}", remote.call).trimEnd();
      if (greeting) service.writeLine(greeting).catch(() => {});
      services.add(service);
      await joinConnections(caller, service, { clock });
      services.delete(service);
    }

    return {
      accept: ({ remote }): boolean => remote.legal && hasRoom(remote),
      async serve(caller): Promise<void> {
        // The service may transmit, which a guest must not be able to cause.
        if (caller.guest && !guests) return await caller.writeLine("Guests cannot use this.");
        if (!hasRoom(caller.remote)) return await caller.writeLine("Busy; try again later.");
        callers++;
        await join(caller).finally(() => callers--);
      },
      stop: (): void => services.forEach((service) => service.abort()),
    };
  },
);
