import type { Packet } from "../../lib/ax25/packet.ts";
import type { Clock } from "../../lib/base/clock.ts";
import { fileError, UsageError } from "../../lib/base/errors.ts";
import { RecentMap } from "../../lib/base/recent_map.ts";
import { USUAL_BITRATE } from "../../lib/analysis/diagnosis/channel.ts";
import { findingKey } from "../../lib/analysis/diagnosis/diagnosis.ts";
import { reportHtml } from "../../lib/analysis/diagnosis/report.ts";
import { counted } from "../../lib/base/format.ts";
import type { Radio } from "../../lib/ax25/link/air_queue.ts";
import { type DiagnosisRequest, DiagnosisWriter } from "./diagnosis_writer.ts";
import { announce, report, say } from "../common/messages.ts";
import { PacketOutput, type Sink } from "./packet_output.ts";

/** How often a live diagnosis looks for new findings, and after how many looks it writes its report. */
const [REVIEW_INTERVAL, REVIEWS_PER_REPORT] = [2000, 15];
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

  /** Tells of findings as they arise, and keeps the report fresh. */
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
      clock.after(REVIEW_INTERVAL, review);
    };
    clock.after(REVIEW_INTERVAL, review);
  }

  override add(packet: Packet, radio?: Radio): void {
    // A port has the usual bit rate whether or not anyone set it, so that one is left to be measured.
    const set = radio?.bitrate === USUAL_BITRATE ? undefined : radio?.bitrate;
    this.#writer.radio = { bitrate: this.#request.bitrate ?? set, txdelay: radio?.txdelay };
    super.add(packet);
  }

  override flush(): void {
    super.flush();
    // The report needs the rest of a file, even when the reader of the text has had enough.
    if (this.#request.report !== undefined && !this.#live) this.closed = false;
  }

  override end(): void {
    const { diagnosis } = this.#writer;
    // Input that could not be read must not cost an earlier report.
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
