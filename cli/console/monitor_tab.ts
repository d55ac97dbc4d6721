import { existsSync } from "node:fs";
import { prepareRecording, type Recording } from "../../lib/analysis/recording.ts";
import { messageOf } from "../../lib/base/errors.ts";
import { counted, timeOfDay } from "../../lib/base/format.ts";
import { printable } from "../../lib/base/printable.ts";
import { monitorFormatter } from "../../lib/capture.ts";
import { type Packet, UsageError } from "../../lib/mod.ts";
import type { TimedEvent } from "../../lib/servers/console/controls.ts";
import { MonitorFilter } from "./monitor_filter.ts";
import { type Line, Scrollback } from "./scrollback.ts";
import type { Capture, Tab, TabContext } from "./tab.ts";
import type { Role } from "./theme.ts";

/** The colours of `ax monitor`, as parts of the theme. */
const ROLES: Readonly<Record<string, Role>> = {
  2: "faint",
  31: "error",
  32: "src",
  33: "error",
  35: "tx",
  36: "dest",
};
// deno-lint-ignore no-control-regex -- the writer's own colours, each with the text that follows it
const PAINTED = /\x1b\[0;?(\d*)m([^\x1b]*)/g;
const LINE_END = /<0x0d>(<0x0a>)?/g;
const INDENT = "00:00:00 ".length;

/** Every frame and event. A change of filter applies to earlier frames as well. */
export class MonitorTab implements Tab {
  readonly title = "Monitor";
  readonly hint = "filter EXPRESSION, as in: filter call N0BBS and not type RR";
  readonly capture: MonitorCapture = new MonitorCapture();
  readonly filter: MonitorFilter = new MonitorFilter();

  readonly #context: TabContext;
  readonly #scrollback = new Scrollback<Line & { packet?: Packet }>(INDENT);
  readonly #format: (packet: Packet) => string;
  #missed = 0;

  constructor(context: TabContext) {
    this.#context = context;
    const portWidth = Math.max(1, ...context.view.ports.map(({ name }) => name.length));
    this.#format = monitorFormatter({ time: "none", colour: true, portWidth });
  }

  get heading(): Tab["heading"] {
    const { heading, note, faint } = this.#context.theme;
    const { summary } = this.filter;
    return summary
      ? [`${heading("Monitor")} ${note(summary)}`]
      : [heading("Monitor"), faint("all frames")];
  }

  get below(): number | undefined {
    return this.#scrollback.below;
  }

  add(packet: Packet): void {
    const { theme, flash } = this.#context;
    const wanted = this.filter.passes(packet);
    try {
      this.capture.add(packet, wanted);
    } catch (error) {
      flash(messageOf(error), true);
    }
    const text = this.#format({ ...packet, port: printable(packet.origin ?? packet.port) })
      .trimEnd().replace(
        LINE_END,
        "\x1b[0;2m↵\x1b[0m",
      )
      .replace(PAINTED, (_, code: string, run: string) => theme[ROLES[code] ?? "received"](run));
    this.#add(packet.time ?? Date.now(), text, packet, !wanted);
  }

  addEvent({ time, type, message }: TimedEvent): void {
    const { note, error } = this.#context.theme;
    const isSerious = type === "error" || type === "port-down" || type === "reset";
    this.#add(time, (isSerious ? error : note)(`*** ${printable(message)}`));
  }

  /** Applies the current filter to the lines that are kept. */
  refilter(): void {
    for (const line of this.#scrollback.lines) {
      line.hidden = line.packet && !this.filter.passes(line.packet);
    }
    this.scroll(Infinity);
  }

  /** The latest lines, one to a row, wherever the window is. */
  latest(height: number): string[] {
    const { lines } = this.#scrollback;
    const rows: string[] = [];
    for (let i = lines.length - 1; i >= 0 && rows.length < height; i--) {
      if (!lines[i].hidden) rows.unshift(lines[i].text.replace(/\n\s*/g, " "));
    }
    return rows;
  }

  rows(width: number, height: number): string[] {
    return this.#scrollback.rows(width, height);
  }

  scroll(by: number): void {
    this.#scrollback.scroll(by);
  }

  clear(): void {
    this.#scrollback.clear();
  }

  #add(time: number, text: string, packet?: Packet, hidden?: boolean): void {
    if (this.#scrollback.isFull) return void this.#missed++;
    const { faint, error } = this.#context.theme;
    if (this.#missed > 0) {
      this.#scrollback.add({
        text: error(`*** ${counted(this.#missed, "line")} found no room here`),
      });
      this.#missed = 0;
    }
    this.#scrollback.add({ text: `${faint(timeOfDay(time))} ${text}`, packet, hidden });
    if (!hidden) this.#context.changed();
  }
}

/** The monitor's frames in a file, whose name tells its format as for `ax monitor --write`. */
class MonitorCapture implements Capture {
  path: string | undefined;
  #recording: Recording | undefined;

  async open(path: string): Promise<void> {
    if (existsSync(path)) throw new UsageError(`${path} is there already; choose another name`);
    const recording = (await prepareRecording(path))();
    this.close();
    [this.path, this.#recording] = [path, recording];
    this.#write(() => {});
  }

  /** A write that fails ends the capture, and throws. */
  add(packet: Packet, wanted: boolean): void {
    this.#write(({ output }) => wanted ? output.add(packet) : output.skip(packet));
  }

  close(): void {
    this.#recording?.[Symbol.dispose]();
    this.path = this.#recording = undefined;
  }

  #write(change: (recording: Recording) => void): void {
    if (!this.#recording) return;
    try {
      change(this.#recording);
      this.#recording.output.flush();
    } catch (error) {
      this.close();
      throw error;
    }
  }
}
