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
