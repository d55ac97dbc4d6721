import { formatDuration } from "../../base/duration.ts";
import { UsageError } from "../../base/errors.ts";
import { sleep } from "../../base/wait.ts";
import type { InterfaceContext, Reception } from "../../ports/common/interface.ts";
import type { Interface } from "../../ports/interface.ts";
import type { PortUrl } from "../../net/port_url.ts";
import type { PortSettings } from "../../ports/settings.ts";
import type { BaseSettings } from "../../ports/common/base_settings.ts";
import { SimulatedChannel } from "../../ports/sim/channel.ts";
import { Station } from "../../station/station.ts";
import { INTRODUCTION, NEIGHBOURS } from "./stations.ts";
import { netRomLayer } from "../netrom/starter.ts";

/**
 * Each radio has the highest persistence and a slot time of its own, which makes collisions rare.
 * The user's radio has the shortest slot.
 */
const SLOT_STEP_MS = 50;
const MAX_PERSIST = 255;

/** The driver of `sim:` ports. */
export function createInterface(url: PortUrl, settings: BaseSettings): Interface {
  return new Neighbourhood(url, settings);
}

/** A radio on a simulated channel, which it shares with a few real stations. */
class Neighbourhood implements Interface {
  readonly #settings: BaseSettings;
  readonly #stations: Station[] = [];
  readonly #radios: Interface[] = [];
  readonly #closed = new AbortController();
  #radio: Interface | undefined;

  constructor({ target }: PortUrl, settings: BaseSettings) {
    if (target !== "") {
      throw new UsageError("nothing but settings follows sim:, as in sim:?bitrate=9600");
    }
    this.#settings = settings;
  }

  async open(context: InterfaceContext): Promise<void> {
    const { clock } = context;
    const { bitrate, txdelay = 300 } = this.#settings;
    const channel = new SimulatedChannel({ clock, bitrate, txdelay: formatDuration(txdelay) });
    this.#radio = channel.port().interface;
    await this.#radio.open?.(context);
    for (const [place, [call, start]] of Object.entries(NEIGHBOURS).entries()) {
      const radio = channel.port({
        persist: MAX_PERSIST,
        slottime: formatDuration(SLOT_STEP_MS * (place + 2)),
      });
      // The neighbours' events are not shown to the user.
      const options = { call, clock, ports: { radio }, onEvent: (): void => {} };
      const station = await Station.openWith(options, { network: netRomLayer });
      this.#radios.push(radio.interface);
      this.#stations.push(station);
      await start(station, this.#closed.signal);
    }
    context.notice(INTRODUCTION);
  }

  async *receive(): AsyncGenerator<Uint8Array | Reception> {
    yield* this.#radio?.receive() ?? [];
  }

  async send(frame: Uint8Array, channel: number): Promise<void> {
    await this.#radio?.send?.(frame, channel);
  }

  async configure(settings: PortSettings): Promise<void> {
    const { persist = MAX_PERSIST, slottime = SLOT_STEP_MS } = settings;
    await this.#radio?.configure?.({ ...settings, persist, slottime });
  }

  async close(): Promise<void> {
    this.#closed.abort();
    // Closing the radios first saves the seconds that an orderly disconnect would take.
    for (const radio of [this.#radio, ...this.#radios]) await radio?.close?.();
    await Promise.all(this.#stations.map(async (station) => {
      await sleep(station.clock, 0);
      await station.close();
    }));
  }
}
