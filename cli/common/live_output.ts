import { ByteQueue } from "../../lib/base/byte_queue.ts";
import { toBytes } from "../../lib/base/bytes.ts";
import { systemClock } from "../../lib/base/clock.ts";
import { codeOf } from "../../lib/base/errors.ts";
import { sleep } from "../../lib/base/wait.ts";

const MAX_QUEUED = 4 * 1024 * 1024;
/** For a pipe that another program has made non-blocking. */
export const FULL_PIPE_PAUSE_MS = 20;

/**
 * Output of a command that is on the air. A pager or Ctrl-S must not stop the station, or the
 * others who share its device, so writing never waits and what passes the cap is dropped.
 */
class LiveOutput {
  readonly #stream: Pick<Deno.FsFile, "write">;
  readonly #onDropped: (count: number) => void;
  readonly #queue = new ByteQueue();
  #writing: Promise<void> | undefined;
  #failure: unknown;
  #dropped = 0;

  constructor(stream: Pick<Deno.FsFile, "write">, onDropped: (count: number) => void) {
    this.#stream = stream;
    this.#onDropped = onDropped;
  }

  /** Takes whole records, or drops them whole. It throws what an earlier write failed with. */
  writeSync(bytes: Uint8Array): number {
    if (this.#failure) throw this.#failure;
    if (this.#queue.length + bytes.length > MAX_QUEUED) this.#dropped++;
    else this.#queue.push(bytes);
    if (this.#queue.length > 0) this.#writing ??= this.#write();
    return bytes.length;
  }

  /** Writes a line, and ignores a failure of the stream. */
  writeLine(line: string): void {
    if (!this.#failure) this.writeSync(toBytes(`${line}\n`));
  }

  async flush(): Promise<void> {
    while (this.#writing) await this.#writing;
  }

  async #write(): Promise<void> {
    do {
      while (this.#queue.length > 0) {
        try {
          this.#queue.drop(await this.#stream.write(this.#queue.peek()));
        } catch (error) {
          if (codeOf(error) === "EAGAIN") await sleep(systemClock, FULL_PIPE_PAUSE_MS);
          else this.#fail(error);
        }
      }
      const dropped = this.#dropped;
      this.#dropped = 0;
      if (dropped > 0) this.#onDropped(dropped);
    } while (this.#queue.length > 0);
    this.#writing = undefined;
  }

  #fail(error: unknown): void {
    this.#failure = error;
    this.#queue.drop();
  }
}

/** Standard error, for what happens while a command runs. */
export const liveErrors: LiveOutput = new LiveOutput(Deno.stderr, reportDropped("messages"));
export const liveOutput: LiveOutput = new LiveOutput(Deno.stdout, reportDropped("records"));

function reportDropped(what: string): (count: number) => void {
  return (count): void =>
    liveErrors.writeLine(`ax: dropped ${count} ${what} that were not read in time`);
}

/** Waits until all is written. */
export async function flushLiveOutput(): Promise<void> {
  await liveOutput.flush();
  await liveErrors.flush();
}
