const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** The character codes of the sixteen hex digits. */
export const HEX_DIGITS: Uint8Array = encoder.encode("0123456789abcdef");

/**
 * Output gathered as bytes, because building strings is what makes decoders slow. It grows to hold
 * what is written between two calls of `take`. A hot loop may `reserve` room, write to the buffer
 * directly and then set `length`.
 */
export class ByteWriter {
  length = 0;
  #buffer: Uint8Array;

  constructor(capacity: number = 1024) {
    this.#buffer = new Uint8Array(capacity);
  }

  /** The byte that was written last. */
  get last(): number | undefined {
    return this.#buffer[this.length - 1];
  }

  /** The buffer, with room for `count` bytes after `length`. */
  reserve(count: number): Uint8Array {
    if (this.length + count > this.#buffer.length) {
      const larger = new Uint8Array(2 * (this.length + count));
      larger.set(this.#buffer);
      this.#buffer = larger;
    }
    return this.#buffer;
  }

  byte(value: number): void {
    this.reserve(1)[this.length++] = value;
  }

  bytes(values: Uint8Array): void {
    this.reserve(values.length).set(values, this.length);
    this.length += values.length;
  }

  /** Writes text as UTF-8. */
  text(text: string): void {
    const buffer = this.reserve(3 * text.length);
    const start = this.length;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code > 0x7f) {
        this.length += encoder.encodeInto(text, buffer.subarray(start)).written;
        return;
      }
      buffer[start + i] = code;
    }
    this.length += text.length;
  }

  /** Writes a label and then a whole number from 0 up, in decimal. */
  labelled(label: string, number: number): void {
    this.text(label);
    if (number < 10) this.byte(HEX_DIGITS[number]);
    else this.text(`${number}`);
  }

  /** Writes two hex digits for each byte. */
  hex(values: Uint8Array): void {
    const buffer = this.reserve(2 * values.length);
    let at = this.length;
    for (let i = 0; i < values.length; i++) {
      buffer[at++] = HEX_DIGITS[values[i] >> 4];
      buffer[at++] = HEX_DIGITS[values[i] & 15];
    }
    this.length = at;
  }

  /** Empties the writer. What it returns is valid until the next write. */
  take(): Uint8Array {
    const written = this.#buffer.subarray(0, this.length);
    this.length = 0;
    return written;
  }

  /** Empties the writer, and returns what it held as text. */
  takeText(): string {
    return decoder.decode(this.take());
  }
}
