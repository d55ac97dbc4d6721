import { messageOf } from "../../base/errors.ts";
import { throttledLog } from "../../base/throttled_log.ts";
import type { Address } from "../../ax25/frame/address.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import { all } from "../../ax25/frame/matchers.ts";
import type { Station } from "../../station/station.ts";
import type { Subscription } from "../../station/subscription.ts";
import type { RelayPort } from "../common/relay_port.ts";
import { Pipes, type PipeSettings } from "./pipes.ts";

/** Copies frames between a station's ports until it is closed. `alias` is the station's. */
export function startPipes(
  station: Station,
  settings: readonly PipeSettings[],
  alias: Address | undefined,
  log: (message: string) => void,
): Subscription {
  const { ports, clock, router } = station;
  const answersTo = (address: Address, { name, call, aliases }: RelayPort): boolean =>
    [
      station.call,
      alias,
      call,
      ...aliases,
      ...station.apps.flatMap((app) => [app.addresses.get(name), app.alias]),
    ]
      .some((own) => own?.equals(address));
  const pipes = new Pipes(settings, { ports, answersTo });
  const copies = new WeakSet<Frame>();
  const complain = throttledLog(log, clock);

  return router.on(all(), (frame, port, dir) => {
    if (dir === "tx" && copies.has(frame)) return;
    const { to, troubles } = pipes.passed(frame, port, dir, clock.now());
    for (const trouble of troubles) complain(trouble);
    for (const name of to) {
      // Other subscribers know the frames that they sent by their identity.
      const copy = new Frame(frame);
      copies.add(copy);
      ports.get(name)?.send(copy).catch((error) => complain(messageOf(error)));
    }
  });
}
