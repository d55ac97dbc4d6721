/**
 * What the parts of a station share, with one instance for each class. The instances last as long
 * as the station, and so outlive the apps and servers that a reload restarts.
 */
export class Services<Owner> {
  readonly #owner: Owner;
  readonly #instances = new Map<unknown, unknown>();

  constructor(owner: Owner) {
    this.#owner = owner;
  }

  /** The instance of a class, which is made on first use. */
  get<T>(type: new (owner: Owner) => T): T {
    if (!this.#instances.has(type)) this.#instances.set(type, new type(this.#owner));
    return this.#instances.get(type) as T;
  }

  /** The instance of a class, if there is one. */
  find<T>(type: new (...args: never[]) => T): T | undefined {
    return this.#instances.get(type) as T | undefined;
  }

  /** Registers an instance under its class, until the result is disposed of. */
  add(instance: object): Disposable {
    const type = instance.constructor;
    this.#instances.set(type, instance);
    return {
      [Symbol.dispose]: (): void => {
        if (this.#instances.get(type) === instance) this.#instances.delete(type);
      },
    };
  }
}

/** Lets the sysop ask for a reload. The program that started the station adds it. */
export class Reloader {
  /** Reads the settings again, and tells whether the new ones run. */
  readonly reload: () => Promise<boolean>;

  constructor(reload: () => Promise<boolean>) {
    this.reload = reload;
  }
}
