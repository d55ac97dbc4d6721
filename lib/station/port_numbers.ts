import { KISS_CHANNELS } from "../ax25/framing/kiss.ts";
import type { Port } from "./port.ts";
import type { Station } from "./station.ts";

const NUMBER = /^[1-9]\d{0,3}$/;

/**
 * The numbers that users know ports by, at the node and in the host modes. A port that is named by a
 * number has that one. The others count from 1, and keep theirs when a reload reopens them.
 */
export class PortNumbers {
  readonly #station: Station;
  readonly #numbers = new Map<string, number>();
  readonly #channels: string[] = [];

  constructor(station: Station) {
    this.#station = station;
    this.#assign();
  }

  /** The ports, in the order of their numbers. */
  get all(): Port[] {
    return [...this.#station.ports.values()].sort((a, b) => this.of(a.name) - this.of(b.name));
  }

  /** 0 stands for a port that was gone before it had a number. */
  of(name: string): number {
    if (!this.#numbers.has(name)) this.#assign();
    return this.#numbers.get(name) ?? 0;
  }

  /** The port that a user means by a number, or by a name in either case. */
  find(word: string): Port | undefined {
    return this.#station.ports.get(word) ??
      this.all.find(({ name }) =>
        `${this.of(name)}` === word || name.toLowerCase() === word.toLowerCase()
      );
  }

  /**
   * The ports' names by KISS or AGW channel: from 0, in the order of their numbers. A port keeps its
   * channel, so that a reload cannot put a client on another radio. One that has gone leaves a gap.
   */
  channels(): readonly string[] {
    const names = this.#channels;
    const { ports } = this.#station;
    if (ports.keys().every((name) => names.includes(name))) return names;
    for (const { name } of this.all.filter(({ name }) => !names.includes(name))) {
      // A gap is filled only when KISS has no fresh channel left.
      const gap = names.length < KISS_CHANNELS ? -1 : names.findIndex((each) => !ports.has(each));
      names[gap < 0 ? names.length : gap] = name;
    }
    return names;
  }

  #assign(): void {
    const names = [...this.#station.ports.keys()];
    for (const name of names.filter((each) => NUMBER.test(each))) {
      for (const [other, number] of this.#numbers) {
        if (number === +name) this.#numbers.delete(other);
      }
      this.#numbers.set(name, +name);
    }
    for (const name of names.filter((each) => !this.#numbers.has(each))) {
      const taken = new Set(this.#numbers.values());
      let number = 1;
      while (taken.has(number)) number++;
      this.#numbers.set(name, number);
    }
  }
}
