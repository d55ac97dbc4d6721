import { addLineFeeds } from "../../base/line_ends.ts";
import { toBytes } from "../../base/bytes.ts";
import { CR, LF } from "../../base/ascii.ts";
import type { Parameters } from "./parameters.ts";

/** What a TNC prints. */
export class Screen {
  readonly #parameters: Parameters;
  readonly #send: (bytes: Uint8Array) => void;
  #midLine = false;

  constructor(parameters: Parameters, send: (bytes: Uint8Array) => void) {
    this.#parameters = parameters;
    this.#send = send;
  }

  raw(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.#midLine = bytes.at(-1) !== CR && bytes.at(-1) !== LF;
    this.#send(bytes);
  }

  text(text: string | Uint8Array): void {
    const bytes = toBytes(text);
    this.raw(this.#parameters.isOn("AUtolf") ? addLineFeeds(bytes) : bytes);
  }

  /** Prints a status or monitor line, after ending any unfinished line. */
  line(text: string): void {
    this.text(`${this.#midLine ? "\r" : ""}${text}\r`);
  }

  /** With echo off an answer follows the last prompt at once, since programs match its start. */
  answer(text: string | undefined, prompt: boolean): void {
    this.text((text === undefined ? "" : `${text}\r`) + (prompt ? "cmd:" : ""));
  }

  prompt(): void {
    this.text(`${this.#midLine ? "\r" : ""}cmd:`);
  }
}
