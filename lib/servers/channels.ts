import { KISS_CHANNELS } from "../framing/kiss.ts";
import type { Port } from "../station/port.ts";
import type { Station } from "../station/station.ts";

/** The names of the ports that a station has or had, by number. It outlives any one listener. */
const numbered = new WeakMap<Station, string[]>();

/**
 * A station's ports by number, from 0. A port keeps its number while the station runs, so that a
 * reload cannot put a client on another radio. One that has gone leaves a gap.
 */
export class Channels {
  readonly #station: Station;
  readonly #chosen: readonly string[] | undefined;

  /**
   * `chosen` names the ports to offer, in order. It defaults to all but those marked `sysop`,
   * whose far end may trust whoever calls.
   */
  constructor(station: Station, chosen?: readonly string[]) {
    this.#station = station;
    this.#chosen = chosen;
    numberPorts(station);
  }

  /** The name for each number, those of gaps included. */
  get names(): readonly string[] {
    return this.#chosen ?? numberPorts(this.#station);
  }

  port(channel: number): Port | undefined {
    const name = this.names[channel];
    return this.#isWithheld(name) ? undefined : this.#station.ports.get(name);
  }

  /** Undefined for a port that is not offered. */
  numberOf(name: string): number | undefined {
    const channel = this.names.indexOf(name);
    return channel < 0 || this.#isWithheld(name) ? undefined : channel;
  }

  #isWithheld(name: string): boolean {
    return !this.#chosen && this.#station.ports.get(name)?.sysop === true;
  }
}

function numberPorts(station: Station): readonly string[] {
  const names = numbered.get(station) ?? [];
  numbered.set(station, names);
  for (const name of station.ports.keys()) {
    if (names.includes(name)) continue;
    // A gap is filled only when KISS has no fresh number left.
    const gap = names.length < KISS_CHANNELS ? -1 : names.findIndex((n) => !station.ports.has(n));
    names[gap < 0 ? names.length : gap] = name;
  }
  return names;
}
