import type { Packet } from "../../lib/ax25/packet.ts";
import type { Writer } from "../../lib/analysis/capture/writer.ts";
import type { ByteWriter } from "../../lib/base/byte_writer.ts";
import type { RadioFacts } from "../../lib/analysis/diagnosis/channel.ts";
import { Conversations } from "../../lib/analysis/diagnosis/conversations.ts";
import { Diagnosis } from "../../lib/analysis/diagnosis/diagnosis.ts";
import { summaryText } from "../../lib/analysis/diagnosis/summary_text.ts";
import { eventAsJson, Transcript } from "../../lib/analysis/diagnosis/transcript.ts";
import { terminalSafeJson } from "../../lib/analysis/text/json_values.ts";
import type { TraceOptions } from "../../lib/analysis/text/options.ts";

/** What is asked of a diagnosis. */
export interface DiagnosisRequest {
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
  /** That of the next packet. */
  radio: RadioFacts = {};
  packets = 0;
  events = 0;

  readonly #request: DiagnosisRequest;
  readonly #conversations: Conversations | undefined;
  readonly #transcript: Transcript;
  #said = "";

  constructor(request: DiagnosisRequest) {
    const { summary, report, follow, json, style } = request;
    this.#request = request;
    this.#transcript = new Transcript(style);
    if (summary || report !== undefined) this.diagnosis = new Diagnosis();
    if (follow === undefined) return;
    this.#conversations = new Conversations(follow.split(","), (event) => {
      this.events++;
      this.#said += json ? eventAsJson(event) : this.#transcript.of(event);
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
    if (this.#said) out.text(this.#said);
    this.#said = "";
  }

  skip(packet: Packet): void {
    this.#request.frames?.skip?.(packet);
  }

  get ending(): string {
    const { frames, summary, json, style } = this.#request;
    this.#conversations?.end();
    const rest = (frames?.ending ?? "") + this.#said + this.#transcript.endLine();
    if (!summary || !this.diagnosis) return rest;
    const tables = this.diagnosis.summary();
    if (json) return `${rest}${terminalSafeJson(tables)}\n`;
    return `${rest}${this.events > 0 ? "\n" : ""}${summaryText(tables, style)}`;
  }
}
