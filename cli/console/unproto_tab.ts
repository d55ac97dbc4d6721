import { PID_TEXT } from "../../lib/ax25/frame/control.ts";
import { formatHop } from "../../lib/ax25/frame/path.ts";
import { counted, timeOfDay } from "../../lib/base/format.ts";
import { printable } from "../../lib/base/printable.ts";
import { SerialQueue } from "../../lib/base/serial_queue.ts";
import { Frame, type Packet } from "../../lib/mod.ts";
import { createCharset } from "../terminal/charsets.ts";
import { TextFilter } from "../terminal/text_filter.ts";
import type { Tab } from "./tab.ts";
import { TextTab } from "./text_tab.ts";

/** What most stations take in one frame. */
const MAX_INFO_BYTES = 256;

/** Text in UI frames: all that is heard, and a frame for each line that is typed. */
export class UnprotoTab extends TextTab {
  readonly title = "Unproto";
  readonly hint = "a line goes out in a UI frame; ~to DEST [via PATH] says where";
  readonly sendsText = true;
  dest = "CQ";
  via: string | undefined;
  #missed = 0;
  readonly #sending = new SerialQueue();

  get heading(): Tab["heading"] {
    const { heading, faint } = this.context.theme;
    const ends = [this.ownCall ?? "no callsign", this.dest].map((call) => heading(printable(call)));
    const path = (this.via ? ` via ${this.via}` : "") + (this.port ? ` on ${this.port}` : "");
    return [ends.join(" → ") + printable(path), faint("unconnected text")];
  }

  async say(line: string): Promise<void> {
    if (line === "") return;
    const { dest, via, port, call } = this;
    const info = createCharset(this.charset).encode(line);
    if (info.length > MAX_INFO_BYTES) {
      return this.note(`not sent: a frame holds ${MAX_INFO_BYTES} bytes, not ${info.length}`, true);
    }
    this.scroll(Infinity);
    // One at a time, so that a long paste does not overflow the station's transmit queue.
    await this.#sending.run(() => this.context.controls.sendUI({ dest, via, port, call }, info));
  }

  add({ frame, dir, time = Date.now() }: Packet): void {
    if (!(frame instanceof Frame) || frame.type !== "UI" || frame.pid !== PID_TEXT) return;
    const { faint, src, dest, sent, received } = this.context.theme;
    const decoded = createCharset(this.charset).decode(frame.info);
    const text = new TextFilter({ colour: false }).push(decoded).replace(/\s/g, " ").trimEnd();
    const [from, to, via] = [`${frame.src}`, `${frame.dest}`, frame.via.map(formatHop).join()];
    const path = via && ` via ${via}`;
    this.record(`${timeOfDay(time)} ${from} > ${to}${path}: ${text}\n`);
    if (this.scrollback.isFull) return void this.#missed++;
    if (this.#missed > 0) this.note(`${counted(this.#missed, "frame")} found no room here`, true);
    this.#missed = 0;
    const route = `${faint(timeOfDay(time))} ${src(from)}${faint(" > ")}${dest(to)}${faint(path)}`;
    this.print(`${route}: ${(dir === "tx" ? sent : received)(text)}`);
    // Only text to us or to our destination counts, or beacons would always mark the tab unread.
    this.unread ||= dir !== "tx" && (to === this.dest || to === this.ownCall);
  }
}
