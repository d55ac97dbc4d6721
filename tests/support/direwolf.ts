import { closeSync, constants, openSync, readSync } from "node:fs";
import { codeOf } from "../../lib/base/errors.ts";
import { run, Running } from "./command.ts";
import { reservePort } from "./reserved_port.ts";
import { tempFolder } from "./temp.ts";

export const SAMPLE_RATE = 48_000;

/**
 * Dire Wolf with no sound card: it hears its standard input, and ALSA's file plugin puts what it
 * transmits into a FIFO. Both are 16-bit mono. It has no setting to listen on loopback alone.
 */
export class DireWolf implements AsyncDisposable {
  readonly kissPort = reservePort();
  readonly agwPort = reservePort();
  readonly #folder: ReturnType<typeof tempFolder>;
  readonly #fifo: number;
  readonly #process: Running;
  readonly #readBuffer = new Uint8Array(1 << 16);

  static async start(call: string, bitrate: number, config: string[] = []) {
    const folder = tempFolder();
    await run("mkfifo", [folder.file("audio")]);
    const modem = new DireWolf(folder, [`MYCALL ${call}`, `MODEM ${bitrate}`, ...config]);
    try {
      await modem.#process.shows(/Ready to accept[^]*Ready to accept/);
      return modem;
    } catch (error) {
      await modem[Symbol.asyncDispose]();
      throw error;
    }
  }

  private constructor(folder: ReturnType<typeof tempFolder>, config: string[]) {
    this.#folder = folder;
    const audio = folder.file("audio");
    this.#fifo = openSync(audio, constants.O_RDWR | constants.O_NONBLOCK);
    folder.file(".asoundrc", `pcm.air { type file slave.pcm null format raw file "${audio}" }\n`);
    const lines = [
      "ADEVICE stdin air",
      `ARATE ${SAMPLE_RATE}`,
      `KISSPORT ${this.kissPort}`,
      `AGWPORT ${this.agwPort}`,
      "CHANNEL 0",
      ...config,
    ];
    const file = folder.file("direwolf.conf", lines.join("\n") + "\n");
    this.#process = new Running("stdbuf", ["-oL", "direwolf", "-t", "0", "-q", "hd", "-c", file], {
      cwd: folder.path,
      env: { HOME: folder.path },
    });
  }

  /** The port URL by which ax uses this modem. */
  get kissUrl() {
    return `tcp://127.0.0.1:${this.kissPort}`;
  }

  /** All that Dire Wolf has printed, which includes every frame sent and heard. */
  get log() {
    return this.#process.stdout + this.#process.stderr;
  }

  logs(pattern: RegExp) {
    return this.#process.shows(pattern);
  }

  /** The audio written since the last call. A whole transmission comes faster than real time. */
  takeAudio() {
    const pieces: Uint8Array[] = [];
    try {
      while (true) pieces.push(this.#readBuffer.slice(0, readSync(this.#fifo, this.#readBuffer)));
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
    }
    return pieces;
  }

  hear(audio: Uint8Array) {
    // A modem that has died shows in the test's own failure, and in its log.
    this.#process.write(audio).catch(() => {});
  }

  async [Symbol.asyncDispose]() {
    await this.#process[Symbol.asyncDispose]();
    closeSync(this.#fifo);
    this.#folder[Symbol.dispose]();
  }
}
