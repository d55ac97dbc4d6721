/**
 * Reads and writes captures, and shows frames, as `ax decode` and `ax monitor` do.
 *
 * @module
 */
import { chunksOf } from "./analysis/capture/chunks.ts";
import { readCapture as readBatches } from "./analysis/capture/read.ts";
import { prepareRecording } from "./analysis/recording.ts";
import { TextWriter } from "./analysis/text/text.ts";
import type { Packet } from "./ax25/packet.ts";
import { ByteWriter } from "./base/byte_writer.ts";
import { AxError, fileError } from "./base/errors.ts";

/**
 * Reads a capture as a stream, in any format that `ax decode` recognises, gzipped or not. Bad frames
 * are among the packets. It throws an `AxError` if the format is unknown or the rest is unreadable.
 *
 * ```ts
 * import { Frame } from "@ax25/ax";
 * import { readCapture } from "@ax25/ax/capture";
 *
 * for await (const { frame } of readCapture("node.pcapng")) {
 *   if (frame instanceof Frame) console.log(`${frame.src}`);
 * }
 * ```
 *
 * @param source A path, or bytes such as `Deno.stdin.readable`, whose chunks must not be reused.
 */
export async function* readCapture(
  source: string | AsyncIterable<Uint8Array>,
): AsyncGenerator<Packet, void> {
  try {
    using opened = new DisposableStack();
    const open = async (path: string): Promise<AsyncIterable<Uint8Array>> => {
      const file = opened.use(await Deno.open(path));
      return chunksOf((buffer) => file.read(buffer));
    };
    const chunks = typeof source === "string" ? await open(source) : source;
    for await (const packets of readBatches(chunks)) yield* packets;
  } catch (error) {
    throw fileError("read", typeof source === "string" ? source : "the capture", error);
  }
}

/** A capture file that is being written. It is complete after every packet. */
export interface CaptureFile extends Disposable {
  /** Adds a packet. It throws an `AxError` if the file cannot be written. */
  write(packet: Packet): void;
  /** Closes the file. */
  close(): void;
}

/**
 * Creates or replaces a capture, as `ax monitor --write` does. The name's ending chooses the format,
 * as with `.kiss`, `.jsonl` or `.gpx`. The default is pcapng.
 *
 * ```ts
 * import { Station } from "@ax25/ax";
 * import { createCapture } from "@ax25/ax/capture";
 *
 * const file = await createCapture("vhf.pcapng");
 * const station = await Station.open({ ports: { vhf: "/dev/ttyUSB0" } });
 * station.router.watch((packet) => file.write(packet));
 * ```
 */
export async function createCapture(path: string): Promise<CaptureFile> {
  using opened = new DisposableStack();
  const { output } = opened.use((await prepareRecording(path))());
  output.flush();
  const file = opened.move();
  const close = (): void => file.dispose();
  return {
    write(packet: Packet): void {
      if (file.disposed) throw new AxError(`cannot write ${path}: it has been closed`);
      output.add(packet);
      output.flush();
    },
    close,
    [Symbol.dispose]: close,
  };
}

/** How {@link monitorFormatter} shows packets. */
export interface MonitorOptions {
  /** The time zone of each line's time, or `none` to leave it out. The default is `utc`. */
  time?: "utc" | "local" | "none";
  /** How wide the column of port names is at first. It grows to fit. */
  portWidth?: number;
  /** Whether each frame is followed by a hex dump. */
  hex?: boolean;
  /** Whether the text has ANSI colours. */
  colour?: boolean;
}

/**
 * Gives a function that shows a packet as `ax monitor` does, without a final newline, and safely for
 * a terminal. Use one for each stream of packets, since earlier ones help to decode later ones.
 *
 * ```ts
 * import { Station } from "@ax25/ax";
 * import { monitorFormatter } from "@ax25/ax/capture";
 *
 * const format = monitorFormatter({ time: "local" });
 * const station = await Station.open({ ports: { vhf: "/dev/ttyUSB0" } });
 * station.router.watch((packet) => console.log(format(packet)));
 * ```
 */
export function monitorFormatter(options: MonitorOptions = {}): (packet: Packet) => string {
  const writer = new TextWriter(options);
  const out = new ByteWriter();
  return (packet): string => {
    writer.write(out, packet);
    return out.takeText().slice(0, -1);
  };
}
