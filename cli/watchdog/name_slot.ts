const MAX_NAME_BYTES = 128;
const HEADER_BYTES = Int32Array.BYTES_PER_ELEMENT;
const encoder = new TextEncoder();

/** A name in shared memory, which another thread can read while its writer is frozen. */
export class NameSlot {
  readonly memory: SharedArrayBuffer;
  /** Zero while there is no name. */
  readonly #length: Int32Array;
  readonly #bytes: Uint8Array;
  /** The name that is in `#bytes`. It is set at every `await`, so encoding it again is avoided. */
  #stored = { name: "", length: 0 };

  constructor(memory: SharedArrayBuffer = new SharedArrayBuffer(HEADER_BYTES + MAX_NAME_BYTES)) {
    this.memory = memory;
    this.#length = new Int32Array(memory, 0, 1);
    this.#bytes = new Uint8Array(memory, HEADER_BYTES);
  }

  set(name: string | undefined): void {
    if (name !== undefined && name !== this.#stored.name) {
      Atomics.store(this.#length, 0, 0);
      const bytes = encoder.encode(name).subarray(0, MAX_NAME_BYTES);
      this.#bytes.set(bytes);
      this.#stored = { name, length: bytes.length };
    }
    Atomics.store(this.#length, 0, name === undefined ? 0 : this.#stored.length);
  }

  get(): string | undefined {
    const length = Atomics.load(this.#length, 0);
    return length > 0 ? new TextDecoder().decode(this.#bytes.slice(0, length)) : undefined;
  }
}
