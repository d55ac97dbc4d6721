import type { Writer } from "./capture/writer.ts";
import { concat, NO_BYTES, toBytes } from "../base/bytes.ts";
import { codeOf, fileError, UsageError } from "../base/errors.ts";
import { formatOfFile, FORMATS } from "./text/output_formats.ts";
import type { TimeStyle } from "./text/time.ts";
import { PacketOutput, type Sink } from "./packet_output.ts";

/** A capture file that is being written. */
export interface Recording extends Disposable {
  readonly output: PacketOutput;
}

/**
 * Loads the format that a file's name asks for, and gives the function that creates the file. That
 * does not wait, so a monitor misses no frame between opening its ports and recording them.
 */
export async function prepareRecording(path: string, time?: TimeStyle): Promise<() => Recording> {
  if (path.endsWith(".gz")) {
    throw new UsageError("captures are written uncompressed: leave out the .gz");
  }
  const format = formatOfFile(path) ?? "pcapng";
  const writer: Writer = await FORMATS[format].open({
    time: time ?? (format === "kiss" ? "none" : "utc"),
  });
  return () => {
    try {
      const file = Deno.createSync(path);
      const sink = alwaysValid(file, toBytes(writer.ending ?? ""));
      return { output: new PacketOutput(writer, sink, path), [Symbol.dispose]: () => file.close() };
    } catch (error) {
      throw fileError("write", path, error);
    }
  };
}

/**
 * Keeps a file valid at all times. The ending follows each write, for the next to replace, and a
 * write that a full disk cuts short is taken back.
 */
function alwaysValid(file: Deno.FsFile, ending: Uint8Array): Sink {
  if (ending.length === 0 && !file.statSync().isFile) return file;
  const put = (bytes: Uint8Array): void => {
    let rest = ending.length === 0 ? bytes : concat([bytes, ending]);
    while (rest.length > 0) rest = rest.subarray(file.writeSync(rest));
    if (ending.length > 0) file.seekSync(-ending.length, Deno.SeekMode.Current);
  };
  let length = 0;
  return {
    writeSync(bytes: Uint8Array): number {
      try {
        put(bytes);
      } catch (error) {
        if (codeOf(error) === "ENOSPC" && file.statSync().isFile) {
          file.truncateSync(length > 0 ? length + ending.length : 0);
          file.seekSync(length, Deno.SeekMode.Start);
          if (length > 0) put(NO_BYTES);
        }
        throw error;
      }
      length += bytes.length;
      return bytes.length;
    },
  };
}
