import { type AgwHeard, HEARD_RECORDS } from "../../protocols/agw/heard.ts";
import type { AgwCapabilities } from "../../protocols/agw/replies.ts";
import type { Clock } from "../../base/clock.ts";
import { RecentMap } from "../../base/recent_map.ts";
import { encodedLength } from "../../ax25/frame/encode.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import type { PortSettings } from "../../ports/settings.ts";
import { Address } from "../../ax25/frame/address.ts";
import { HeardTable } from "../../features/heard/table.ts";

/** How many seconds the count of received bytes covers. */
const RECEIVED_SECONDS = 120;

/** The traffic heard on one port, for the `H` and `g` queries. */
export class PortHistory {
  readonly #clock: Clock;
  readonly #heard = new HeardTable(HEARD_RECORDS);
  readonly #bytesBySecond = new RecentMap<number, number>(RECEIVED_SECONDS);

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** The latest first. */
  get heard(): AgwHeard[] {
    return this.#heard.latest.map((each) => ({ ...each, call: Address.parse(each.call) }));
  }

  get received(): number {
    const since = this.#second - RECEIVED_SECONDS;
    return this.#bytesBySecond.entries()
      .reduce((sum, [second, bytes]) => second > since ? sum + bytes : sum, 0);
  }

  add(frame: Frame): void {
    const second = this.#second;
    this.#bytesBySecond.set(second, (this.#bytesBySecond.get(second) ?? 0) + encodedLength(frame));
    if (frame.src.legal) this.#heard.add(`${frame.src}`, "", this.#clock.wallTime());
  }

  get #second(): number {
    return Math.floor(this.#clock.now() / 1000);
  }
}

/** A port's settings for `g`, with common TNC defaults for those that are not set. */
export function capabilitiesOf(
  settings: Partial<PortSettings> = {},
): Omit<AgwCapabilities, "links" | "received"> {
  const { bitrate = 1200, txdelay = 300, txtail = 0, persist = 63, slottime = 100 } = settings;
  return { bitrate, txdelay, txtail, persist, slottime, window: settings.window ?? 7 };
}
