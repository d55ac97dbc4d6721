import { appendFileSync, closeSync, openSync } from "node:fs";
import { fileError } from "../../lib/base/errors.ts";

/** A file that a session is added to. Nothing is held back, so it is whole if ax is killed. */
export class SessionLog implements Disposable {
  #file: { path: string; descriptor: number } | undefined;

  get path(): string | undefined {
    return this.#file?.path;
  }

  /** Starts logging to this file, in place of any other. */
  open(path: string): void {
    try {
      const descriptor = openSync(path, "a");
      this.close();
      this.#file = { path, descriptor };
    } catch (error) {
      throw fileError("write", path, error);
    }
  }

  /** A write that fails ends the logging, and throws. */
  write(data: string | Uint8Array): void {
    if (!this.#file) return;
    const { path, descriptor } = this.#file;
    try {
      appendFileSync(descriptor, data);
    } catch (error) {
      this.close();
      throw fileError("write", path, error);
    }
  }

  close(): void {
    if (this.#file) closeSync(this.#file.descriptor);
    this.#file = undefined;
  }

  [Symbol.dispose](): void {
    this.close();
  }
}
