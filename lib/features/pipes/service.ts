import { messageOf } from "../../base/errors.ts";
import { throttledLog } from "../../base/throttled_log.ts";
import type { Address } from "../../ax25/frame/address.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import { all } from "../../ax25/frame/matchers.ts";
import type { Station } from "../../station/station.ts";
import type { Subscription } from "../../station/subscription.ts";
import type { RelayPort } from "../common/relay_port.ts";
import type { PipeSettings } from "./descriptor.ts";
import { Pipes } from "./pipes.ts";

/** Copies frames between a station's ports until it is closed. `alias` is the station's. */
export function startPipes(
  station: Station,
  settings: readonly PipeSettings[],
  alias: Address | undefined,
  log: (message: string) => void,
): Subscription {
  const { ports, clock, router } = station;
  const answersTo = (address: Address, { name, call, aliases }: RelayPort): boolean => {
    const apps = station.apps.flatMap((app) => [app.addresses.get(name), app.alias]);
    return [station.call, alias, call, ...aliases, ...apps].some((own) => own?.equals(address));
  };
  const pipes = new Pipes(settings, { ports, answersTo });
  const copies = new WeakSet<Frame>();
  const warn = throttledLog(log, clock);

  return router.on(all(), (frame, port, dir) => {
    if (dir === "tx" && copies.has(frame)) return;
    const { to, warnings } = pipes.decide(frame, port, dir, clock.now());
    for (const warning of warnings) warn(warning);
    for (const name of to) {
      // A new object, since other subscribers recognise their own frames by identity.
      const copy = new Frame(frame);
      copies.add(copy);
      ports.get(name)?.send(copy).catch((error) => warn(messageOf(error)));
    }
  });
}
