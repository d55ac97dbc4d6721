import { concat, NO_BYTES, toBytes } from "../../base/bytes.ts";
import { AxError } from "../../base/errors.ts";
import { utf16Encoding } from "../../base/text_encoding.ts";
import { type FramingName, FRAMINGS } from "../../ax25/framing/framings.ts";
import type { KissChecksum } from "../../ax25/framing/kiss.ts";
import { INPUT_FORMATS, type InputFormat, READERS, sniff } from "./input_formats.ts";
import type { Packet } from "../../ax25/packet.ts";
import { Batch, type Reader } from "../../protocols/records/batch.ts";
import { DAMAGE_MESSAGES } from "../../ax25/framing/framing.ts";

/** How much of the input is examined to detect its format. */
const SNIFF_LENGTH = 65_536;

/** The framing and checksum of the recorded line, for where they cannot be detected. */
export interface Dialect {
  readonly framing?: FramingName;
  readonly checksum?: KissChecksum;
}

type Chunks = AsyncIterable<Uint8Array>;

/**
 * Reads a capture as it arrives, and yields the packets of each chunk together. Bad frames are
 * among them. It throws an `AxError`, whose message speaks of the input as "it", if the format is
 * unknown or the rest cannot be read.
 *
 * @param chunks Packets share memory with these, so they must not be changed afterwards.
 * @param format By default, it is detected. Gzip and UTF-16 are undone in either case.
 */
export async function* readCapture(
  chunks: Chunks,
  format?: InputFormat,
  { framing, checksum }: Dialect = {},
): AsyncGenerator<Packet[]> {
  let [head, input] = await peek(chunks, (head) => head.length >= 4);
  if (head[0] === 0x1f && head[1] === 0x8b) {
    const { gunzip } = await import("./gunzip.ts");
    [head, input] = await peek(gunzip(input), (head) => head.length >= 4);
  }
  if (framing ?? checksum) format ??= "kiss";
  const encoding = framing ? undefined : utf16Encoding(head);
  if (encoding) input = toUtf8(input, encoding);
  if (!format) {
    [head, input] = await peek(input, async (head) => {
      format = await sniff(head.subarray(0, SNIFF_LENGTH), false);
      return format !== undefined || head.length >= SNIFF_LENGTH;
    });
    format ??= await sniff(head.subarray(0, SNIFF_LENGTH), true);
  }
  if (!format) {
    await input[Symbol.asyncIterator]().return?.();
    throw unknownFormat(head);
  }

  const batch = new Batch();
  const reader = framing && framing !== "kiss"
    ? framedReader(framing, batch)
    : await READERS[format](batch, checksum);
  try {
    for await (const chunk of input) {
      reader.push(chunk);
      yield batch.take();
    }
    reader.end();
  } catch (error) {
    yield batch.take();
    throw error;
  }
  yield batch.take();
}

function unknownFormat(head: Uint8Array): AxError {
  const json = /^\s*(\[\s*)?\{\s*"/.test(new TextDecoder().decode(head));
  const cure = json
    ? "JSON needs one of ax's records on each line, as from jq -c"
    : `it reads ${INPUT_FORMATS.join(", ")}`;
  return new AxError(`it is in no format that ax knows; ${cure}`);
}

/** Reads until there is `enough` or no more. Gives those bytes, and the input from its start. */
async function peek(
  chunks: Chunks,
  enough: (head: Uint8Array) => boolean | Promise<boolean>,
): Promise<[Uint8Array, Chunks]> {
  const source = chunks[Symbol.asyncIterator]();
  let head: Uint8Array = NO_BYTES;
  let next: IteratorResult<Uint8Array>;
  do {
    next = await source.next();
    if (!next.done) head = concat([head, next.value]);
  } while (!next.done && !await enough(head));

  const ended: IteratorResult<Uint8Array> = { done: true, value: undefined };
  // A terminal would wait for more after its end of file, if it were asked again.
  const replay = [{ value: head }, ...next.done ? [ended] : []];
  const whole: AsyncIterator<Uint8Array> = {
    next: async () => replay.shift() ?? await source.next(),
    return: async () => await source.return?.() ?? ended,
  };
  return [head, { [Symbol.asyncIterator]: () => whole }];
}

async function* toUtf8(chunks: Chunks, encoding: string): AsyncGenerator<Uint8Array> {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) yield toBytes(decoder.decode(chunk, { stream: true }));
}

/** Reads a recording of a line whose framing is not KISS. */
function framedReader(name: Exclude<FramingName, "kiss">, batch: Batch): Reader {
  const deframer = FRAMINGS[name].deframer({
    frame: (bytes): void => batch.addBytes(bytes),
    damaged: (bytes, damage): void => batch.addBad(DAMAGE_MESSAGES[damage], bytes),
  });
  return { push: (chunk): void => deframer.push(chunk), end: (): void => deframer.end?.() };
}
