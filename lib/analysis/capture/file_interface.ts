import { chunksOf } from "./chunks.ts";
import type { Packet } from "../../ax25/packet.ts";
import { type Dialect, readCapture } from "./read.ts";
import { NO_BYTES } from "../../base/bytes.ts";
import { AxError, fileProblem, UsageError } from "../../base/errors.ts";
import { BadFrame } from "../../ax25/frame/frame.ts";
import type { StationInterface, StationReception } from "../../ports/common/interface.ts";
import type { PortUrl } from "../../net/port_url.ts";
import type { BaseSettings } from "../../ports/common/base_settings.ts";

/** The driver of `file:` ports. */
export function createInterface(url: PortUrl, settings: BaseSettings): StationInterface {
  return new FileInterface(url, settings);
}

/** Replays a capture in any format that ax reads, as fast as its frames are taken. */
class FileInterface implements StationInterface {
  readonly #path: string;
  readonly #dialect: Dialect;
  #file: Deno.FsFile | undefined;
  #batches: AsyncGenerator<Packet[]> | undefined;
  #first: Packet[] = [];

  constructor({ target }: PortUrl, { framing, checksum }: BaseSettings) {
    if (target === "") throw new UsageError("file: needs a path, as in file:capture.kiss");
    this.#path = target;
    // With the defaults, the content tells.
    this.#dialect = framing !== "kiss" ? { framing } : checksum !== "none" ? { checksum } : {};
  }

  async open(): Promise<void> {
    try {
      const file = this.#file = await Deno.open(this.#path);
      this.#batches = readCapture(
        chunksOf((buffer) => file.read(buffer)),
        undefined,
        this.#dialect,
      );
      // Reading ahead makes a file in no known format fail to open.
      this.#first = (await this.#batches.next()).value ?? [];
    } catch (cause) {
      throw new AxError(fileProblem(cause), { cause });
    }
  }

  async *receive(): AsyncGenerator<StationReception> {
    yield* this.#first.splice(0);
    try {
      for await (const packets of this.#batches ?? []) yield* packets;
    } catch (error) {
      // Throwing would have the file opened again, and replayed from its start.
      yield { frame: new BadFrame(`the file ends early: ${fileProblem(error)}`, NO_BYTES) };
    }
  }

  close(): void {
    this.#file?.close();
    this.#file = undefined;
  }
}
