/** A map that, once it holds `capacity` entries, forgets the one that was set longest ago. */
export class RecentMap<K, V> extends Map<K, V> {
  readonly #capacity: number;
  #newest: K | undefined;

  constructor(capacity: number) {
    super();
    this.#capacity = capacity;
  }

  override set(key: K, value: V): this {
    if (!this.delete(key) && this.size >= this.#capacity) {
      const [oldest] = this.keys();
      this.delete(oldest);
    }
    this.#newest = key;
    return super.set(key, value);
  }

  /** Gives an entry, which then counts as the newest. */
  use(key: K): V | undefined {
    const value = this.get(key);
    if (value !== undefined && key !== this.#newest) this.set(key, value);
    return value;
  }
}
