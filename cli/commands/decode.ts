import { chunksOf } from "../../lib/analysis/capture/chunks.ts";
import { INPUT_FORMATS, type InputFormat } from "../../lib/analysis/capture/input_formats.ts";
import { type Dialect, readCapture } from "../../lib/analysis/capture/read.ts";
import { internetPathAt, toAirFrame } from "../../lib/analysis/capture/wire.ts";
import type { PacketOutput } from "../../lib/analysis/packet_output.ts";
import { FORMATS } from "../../lib/analysis/text/output_formats.ts";
import { BadFrame, Frame } from "../../lib/ax25/frame/frame.ts";
import { KISS_CHECKSUMS } from "../../lib/ax25/framing/kiss.ts";
import { passesFilter } from "../../lib/ax25/packet.ts";
import { toBytes } from "../../lib/base/bytes.ts";
import { systemClock } from "../../lib/base/clock.ts";
import { fileError, UsageError } from "../../lib/base/errors.ts";
import { counted } from "../../lib/base/format.ts";
import type { Matcher, Packet } from "../../lib/mod.ts";
import { oneOf, type TypedCommand } from "../command_line/command.ts";
import { report, say } from "../common/messages.ts";
import {
  FILTER_HELP,
  filterOf,
  OUTPUT_FLAGS,
  type OutputFlags,
  standardOutput,
} from "../output/output_options.ts";

type DecodeFlags = OutputFlags & Dialect & { input?: InputFormat; strict?: true };

/** The framings that mark where a frame ends, as a recording of a stream needs. */
const STREAM_FRAMINGS = ["kiss", "axtcp", "linbpq", "nrs"] as const;

export const command: TypedCommand<[files: string[]], DecodeFlags> = {
  description: "show, filter and convert captures",
  operands: { "[file...]": "captures, gzipped or not; - or none is standard input" },
  flags: {
    ...OUTPUT_FLAGS,
    input: {
      short: "-i",
      value: "<format>",
      help: `${INPUT_FORMATS.join(", ")} (default: told from the content)`,
      ...oneOf("an input format", INPUT_FORMATS),
    },
    framing: {
      value: "<name>",
      help: `a recorded line's framing: ${STREAM_FRAMINGS.join(", ")}`,
      ...oneOf("a framing of streams", STREAM_FRAMINGS),
    },
    checksum: {
      value: "<name>",
      help: `KISS checksum: ${KISS_CHECKSUMS.join(", ")} (default: told from the content)`,
      ...oneOf("a checksum", KISS_CHECKSUMS),
    },
    strict: { help: "fail if any frame is bad" },
  },
  notes: FILTER_HELP,
  examples: {
    "Read a capture": "ax decode pass.kiss",
    "Follow one station's connections":
      "ax decode node.pcap --filter 'call N0CALL-* and not type UI'",
    "Count frames by sender": "ax decode *.kiss.gz -f json | jq -r .src | sort | uniq -c",
    "Find out why a link was slow": "ax decode node.pcapng --summary --report node.html",
    "Convert for Wireshark": "ax decode pass.kiss -f pcapng > pass.pcapng",
    "Map the APRS stations around a place":
      "ax decode aprs.txt --filter 'near IO91wm/50km' -f geojson > map.geojson",
    "Encode a frame": "echo 'N0CALL>APRS,WIDE2-1:>Hi' | ax decode -f hex",
  },
  run: decode,
};

async function decode(files: string[], flags: DecodeFlags): Promise<void> {
  const filter = await filterOf(flags);
  if (files.length === 0 && Deno.stdin.isTerminal()) {
    throw new UsageError("name a capture file or pipe one in; to type frames, use: ax decode -");
  }
  const { input = "kiss", framing = "kiss", checksum } = flags;
  if ([input !== "kiss", framing !== "kiss", checksum].filter(Boolean).length > 1) {
    throw new UsageError("give only one of --input, --framing and --checksum");
  }
  const output = await standardOutput(flags, {
    sources: files.map((path) => path.replace(/.*[\\/]/, "")),
  });
  const conversion = new Conversion(output, filter, FORMATS[flags.format].kind !== "fields");
  for (const path of files.length > 0 ? files : ["-"]) {
    const live = path === "-" || !isPlainFile(path);
    for await (const packets of packetsOf(path, flags, output)) {
      conversion.add(packets);
      if (live) output.flush();
      else output.flushIfFull();
      if (output.closed) return;
    }
  }
  output.end();
  conversion.summarise();
  if (flags.strict && conversion.bad > 0) Deno.exitCode = 1;
}

function isPlainFile(path: string): boolean {
  try {
    return Deno.statSync(path).isFile;
  } catch {
    return false;
  }
}

/** A file that cannot be read fails the command, but does not stop the files after it. */
async function* packetsOf(
  path: string,
  { input, framing, checksum }: DecodeFlags,
  output: PacketOutput,
): AsyncGenerator<Packet[]> {
  try {
    using file = path === "-" ? undefined : Deno.openSync(path);
    using progress = new Progress(file?.statSync().size ?? 0);
    // Decode has nothing else to do while it waits, and blocking reads are faster.
    const read = (buffer: Uint8Array): number | null => {
      const count = (file ?? Deno.stdin).readSync(buffer);
      progress.advance(count ?? 0);
      return count;
    };
    yield* readCapture(chunksOf(read), input, { framing, checksum });
  } catch (error) {
    output.flush();
    report(fileError("read", path === "-" ? "standard input" : path, error));
    Deno.exitCode = 1;
  }
}

/** Takes packets from the readers to the output, and counts what goes wrong on the way. */
class Conversion {
  bad = 0;
  #frames = 0;
  #firstProblem: string | undefined;
  #shortened = 0;

  constructor(
    private readonly output: PacketOutput,
    private readonly filter: Matcher | undefined,
    /** Whether the output holds bytes as they are on the air. */
    private readonly onAir: boolean,
  ) {}

  add(packets: readonly Packet[]): void {
    for (const read of packets) {
      const wanted = passesFilter(this.filter, read);
      const packet = wanted && this.onAir ? this.#forAir(read) : read;
      if (wanted) this.output.add(packet);
      else this.output.skip(packet);
      if (packet.frame instanceof Frame) this.#frames++;
      else if (packet.frame instanceof BadFrame) this.#countBad(packet.frame);
    }
  }

  summarise(): void {
    if (this.#shortened > 0) {
      say(`left the internet path out of ${counted(this.#shortened, "frame")}`);
    }
    if (this.bad === 0) return;
    const count = `${this.bad} of ${counted(this.#frames, "frame")}`;
    say(`${count} ${this.bad === 1 ? "is bad:" : "are bad; the first:"} ${this.#firstProblem}`);
  }

  #forAir(packet: Packet): Packet {
    const logged = packet.frame;
    if (!(logged instanceof Frame) || logged.raw) return packet;
    const frame = toAirFrame(logged);
    if (frame instanceof Frame && internetPathAt(logged) >= 0) this.#shortened++;
    return { ...packet, frame };
  }

  #countBad({ error }: BadFrame): void {
    this.#frames++;
    this.bad++;
    this.#firstProblem ??= error;
  }
}

/** A file that is done sooner shows no progress at all. */
const FIRST_DRAW_MS = 300;
const REDRAW_MS = 100;
const CLEAR_LINE = "\r\x1b[K";

/** How far a large file has been read, on a terminal that the output does not go to. */
class Progress implements Disposable {
  readonly #size: number;
  #done = 0;
  #due: number;
  #drawn = false;

  /** @param size The file's length in bytes, or zero for a pipe, whose end is unknown. */
  constructor(size: number) {
    const visible = size > 0 && Deno.stderr.isTerminal() && !Deno.stdout.isTerminal();
    this.#size = size;
    this.#due = visible ? systemClock.now() + FIRST_DRAW_MS : Infinity;
  }

  advance(count: number): void {
    this.#done += count;
    if (systemClock.now() < this.#due) return;
    this.#due = systemClock.now() + REDRAW_MS;
    this.#drawn = true;
    const percent = Math.min(100, Math.floor(100 * this.#done / this.#size));
    const megabytes = (this.#size / 1e6).toFixed(1);
    Deno.stderr.writeSync(toBytes(`${CLEAR_LINE}ax: read ${percent}% of ${megabytes} MB`));
  }

  [Symbol.dispose](): void {
    if (this.#drawn) Deno.stderr.writeSync(toBytes(CLEAR_LINE));
  }
}
