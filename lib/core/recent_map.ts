/** A map that, once it holds `capacity` entries, forgets the one that was set longest ago. */
export class RecentMap<K, V> extends Map<K, V> {
  readonly #capacity: number;

  constructor(capacity: number) {
    super();
    this.#capacity = capacity;
  }

  override set(key: K, value: V): this {
    if (!this.delete(key) && this.size >= this.#capacity) {
      const [oldest] = this.keys();
      this.delete(oldest);
    }
    return super.set(key, value);
  }
}
