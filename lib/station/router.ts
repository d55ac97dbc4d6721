import type { Packet } from "../ax25/packet.ts";
import { Frame } from "../ax25/frame/frame.ts";
import type { Direction, Matcher } from "../ax25/frame/matchers.ts";
import { currentApp, runAsApp } from "./app_tracking.ts";
import { guarded, type Report } from "./events.ts";
import type { Port } from "./port.ts";
import { type Subscription, subscription } from "./subscription.ts";

/** Takes a frame that its matcher picked. Nothing waits for it. */
export type Notifier = (frame: Frame, port: Port, dir: Direction) => unknown;

/**
 * Every frame that a station hears or sends passes through its router.
 *
 * ```ts
 * import { hasDest, Station } from "@ax25/ax";
 *
 * const { router } = await Station.open({ ports: { vhf: "/dev/ttyUSB0" } });
 * const ids = router.on(hasDest("ID"), (frame, port) => console.log(port.name, `${frame}`));
 * ids.close();
 * ```
 */
export interface Router {
  /** Calls `notifier` for each frame that matches. If it throws, that is reported. */
  on(matcher: Matcher, notifier: Notifier): Subscription;
  /** Calls `watcher` for all that passes a port, bad frames and a TNC's own messages included. */
  watch(watcher: (packet: Packet, port: Port) => unknown): Subscription;
}

/** The router, with the side that the station feeds. */
export class FrameRouter implements Router {
  readonly #report: Report;
  /** Replaced on every change, so that a notifier may subscribe and unsubscribe freely. */
  #watchers: ReadonlySet<(packet: Packet, port: Port) => unknown> = new Set();

  constructor(report: Report) {
    this.#report = report;
  }

  on(matcher: Matcher, notifier: Notifier): Subscription {
    return this.watch(({ frame, dir = "rx" }, port) =>
      frame instanceof Frame && matcher(frame, port, dir) && notifier(frame, port, dir)
    );
  }

  watch(watcher: (packet: Packet, port: Port) => unknown): Subscription {
    const app = currentApp();
    const own: typeof watcher = app === undefined
      ? watcher.bind(undefined)
      : (packet, port): unknown => runAsApp(app, () => watcher(packet, port));
    this.#watchers = new Set(this.#watchers).add(own);
    return subscription(() => this.#watchers = this.#watchers.difference(new Set([own])));
  }

  route(packet: Packet, port: Port): void {
    for (const watcher of this.#watchers) {
      if (!this.#watchers.has(watcher)) continue;
      guarded(this.#report, "a notifier", port.name, () => watcher(packet, port));
    }
  }
}
