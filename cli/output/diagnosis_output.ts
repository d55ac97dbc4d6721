import type { Writer } from "../../lib/analysis/capture/writer.ts";
import { USUAL_BITRATE } from "../../lib/analysis/diagnosis/channel.ts";
import { findingKey } from "../../lib/analysis/diagnosis/diagnosis.ts";
import { summaryText } from "../../lib/analysis/diagnosis/summary_text.ts";
import { eventAsJson, Transcript } from "../../lib/analysis/diagnosis/transcript.ts";
import { PacketOutput, type Sink } from "../../lib/analysis/packet_output.ts";
import { terminalSafeJson } from "../../lib/analysis/text/json_values.ts";
import type { TraceOptions } from "../../lib/analysis/text/options.ts";
import type { Radio } from "../../lib/ax25/link/air_queue.ts";
import type { ByteWriter } from "../../lib/base/byte_writer.ts";
import { fileError, UsageError } from "../../lib/base/errors.ts";
import { counted } from "../../lib/base/format.ts";
import { RecentMap } from "../../lib/base/recent_map.ts";
import { Conversations, Diagnosis, type RadioFacts, reportHtml } from "../../lib/diagnosis.ts";
import type { Clock, Packet } from "../../lib/mod.ts";
import { announce, report, say } from "../common/messages.ts";

/** How often a live diagnosis checks for new findings. */
const REVIEW_INTERVAL_MS = 2000;
const REVIEWS_PER_REPORT = 15;
const MAX_ANNOUNCED = 4096;

/** Standard output under `--summary`, `--follow` or `--report`. */
export class DiagnosisOutput extends PacketOutput {
  readonly #writer: DiagnosisWriter;
  readonly #request: DiagnosisRequest;
  #live = false;

  constructor(request: DiagnosisRequest, sink: Sink) {
    // The name keeps a capture from being replaced by its own report.
    if (request.report !== undefined && !/\.html?$/i.test(request.report)) {
      throw new UsageError(`--report takes the name of an .html file, not "${request.report}"`);
    }
    const writer = new DiagnosisWriter(request);
    super(writer, sink, "standard output");
    this.#writer = writer;
    this.#request = request;
  }

  /** Announces findings as they arise, and rewrites the report at intervals. */
  override runLive(clock: Clock | undefined): void {
    this.#live = true;
    const { diagnosis } = this.#writer;
    if (!diagnosis || !clock) return;
    this.#writeReport();
    const announced = new RecentMap<string, true>(MAX_ANNOUNCED);
    let [previous, reviews] = [new Set<string>(), 0];
    const review = (): void => {
      diagnosis.advance(clock.wallTime());
      const findings = diagnosis.findings();
      for (const finding of findings) {
        // The very next frame may change a finding, so it has to be seen twice.
        if (!previous.has(findingKey(finding)) || announced.has(findingKey(finding))) continue;
        announced.set(findingKey(finding), true);
        announce(`finding: ${finding.title}`);
      }
      previous = new Set(findings.map(findingKey));
      try {
        if (++reviews % REVIEWS_PER_REPORT === 0) this.#writeReport();
      } catch (error) {
        report(error);
      }
      clock.after(REVIEW_INTERVAL_MS, review);
    };
    clock.after(REVIEW_INTERVAL_MS, review);
  }

  override add(packet: Packet, radio?: Radio): void {
    // A port has the usual bit rate whether or not anyone set it, so that one is left to be measured.
    const set = radio?.bitrate === USUAL_BITRATE ? undefined : radio?.bitrate;
    this.#writer.radio = { bitrate: this.#request.bitrate ?? set, txdelay: radio?.txdelay };
    super.add(packet);
  }

  override flush(): void {
    super.flush();
    // The report needs the rest of a file, even when the reader of the text has closed its pipe.
    if (this.#request.report !== undefined && !this.#live) this.closed = false;
  }

  override end(): void {
    const { diagnosis } = this.#writer;
    // Unreadable input must not overwrite an earlier report.
    if (Deno.exitCode !== 0 && this.#writer.packets === 0) return;
    super.end();
    const { follow, report } = this.#request;
    if (follow && this.#writer.events === 0) say(`no connection of ${follow} was heard`);
    if (report === undefined || !diagnosis) return;
    this.#writeReport();
    say(`wrote ${report}, with ${counted(diagnosis.findings().length, "finding")}`);
  }

  #writeReport(): void {
    const { report, sources, style } = this.#request;
    if (report === undefined || !this.#writer.diagnosis) return;
    const names = sources.length > 3 ? [sources[0], `${sources.length - 1} more`] : sources;
    const options = { title: names.join(", "), localTime: style.time === "local" };
    try {
      Deno.writeTextFileSync(report, reportHtml(this.#writer.diagnosis, options));
    } catch (error) {
      throw fileError("write", report, error);
    }
  }
}

/** What is asked of a diagnosis. */
interface DiagnosisRequest {
  readonly summary: boolean | undefined;
  readonly follow: string | undefined;
  readonly report: string | undefined;
  readonly json: boolean;
  readonly bitrate: number | undefined;
  /** The names of the files or ports. */
  readonly sources: readonly string[];
  /** Writes the frames themselves, if they are wanted too. */
  readonly frames: Writer | undefined;
  readonly style: TraceOptions;
}

/** Writes conversations as they go, and the summary as its ending. */
export class DiagnosisWriter implements Writer {
  readonly diagnosis: Diagnosis | undefined;
  /** The radio that the next packet was heard on. */
  radio: RadioFacts = {};
  packets = 0;
  events = 0;

  readonly #request: DiagnosisRequest;
  readonly #conversations: Conversations | undefined;
  readonly #transcript: Transcript;
  #pendingText = "";

  constructor(request: DiagnosisRequest) {
    const { summary, report, follow, json, style } = request;
    this.#request = request;
    this.#transcript = new Transcript(style);
    if (summary || report !== undefined) this.diagnosis = new Diagnosis();
    if (follow === undefined) return;
    this.#conversations = new Conversations(follow.split(","), (event) => {
      this.events++;
      this.#pendingText += json ? eventAsJson(event) : this.#transcript.of(event);
    });
  }

  start(out: ByteWriter): void {
    this.#request.frames?.start?.(out);
  }

  write(out: ByteWriter, packet: Packet): void {
    this.packets++;
    this.#request.frames?.write(out, packet);
    this.diagnosis?.add(packet, this.radio);
    this.#conversations?.add(packet);
    if (this.#pendingText) out.text(this.#pendingText);
    this.#pendingText = "";
  }

  skip(packet: Packet): void {
    this.#request.frames?.skip?.(packet);
  }

  get ending(): string {
    const { frames, summary, json, style } = this.#request;
    this.#conversations?.end();
    const rest = (frames?.ending ?? "") + this.#pendingText + this.#transcript.endLine();
    if (!summary || !this.diagnosis) return rest;
    const tables = this.diagnosis.summary();
    if (json) return `${rest}${terminalSafeJson(tables)}\n`;
    return `${rest}${this.events > 0 ? "\n" : ""}${summaryText(tables, style)}`;
  }
}
