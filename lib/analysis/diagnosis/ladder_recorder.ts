import { printable } from "../../base/printable.ts";
import { PID_TEXT } from "../../ax25/frame/control.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import { isBinary } from "../text/binary.ts";
import type { Side } from "./observed_frame.ts";
import type { Rung } from "./views.ts";

// How many frames are kept of a connection's start, of its end, and around trouble in between.
const HEAD_FRAMES = 60;
const TAIL_FRAMES = 80;
const TROUBLE_FRAMES = 60;
/** How many frames are kept on each side of one with a note. */
const CONTEXT_FRAMES = 3;
const PREVIEW_BYTES = 48;

/** Keeps the frames of one connection that its ladder diagram shows. */
export class LadderRecorder {
  #count = 0;
  readonly #kept: Rung[] = [];
  readonly #tail: Rung[] = [];
  #keepUntil = -1;

  add(frame: Frame, side: Side, at: number | undefined): Rung {
    const { type, cr, pf, ns, nr, info } = frame;
    const rung: Rung = {
      index: this.#count++,
      at,
      from: side === 0 ? "caller" : "called",
      type,
      cr,
      pf,
      ns,
      nr,
      length: info.length,
      text: frame.pid === PID_TEXT && !isBinary(info) ? preview(info) : undefined,
      copies: 0,
      note: undefined,
    };
    this.#tail.push(rung);
    if (this.#tail.length > TAIL_FRAMES) this.#retire();
    return rung;
  }

  /** The latest few. They are not copied, so their `copies` counts stay current. */
  latest(count: number): Rung[] {
    return this.#tail.slice(-count);
  }

  all(): Rung[] {
    return [...this.#kept, ...this.#tail].map((rung) => ({ ...rung }));
  }

  #retire(): void {
    const coming = this.#tail[CONTEXT_FRAMES];
    if (coming.note) this.#keepUntil = coming.index + CONTEXT_FRAMES;
    const rung = this.#tail.shift();
    if (!rung || this.#kept.length >= HEAD_FRAMES + TROUBLE_FRAMES) return;
    if (rung.index < HEAD_FRAMES || rung.index <= this.#keepUntil) this.#kept.push(rung);
  }
}

function preview(info: Uint8Array): string {
  let end = Math.min(info.length, PREVIEW_BYTES);
  // Not in the middle of a character.
  while (end < info.length && end > 0 && (info[end] & 0xc0) === 0x80) end--;
  const text = printable(info.subarray(0, end)).replace(/<0x0d>(<0x0a>)?|<0x0a>/g, "↵");
  return end < info.length ? `${text}…` : text;
}
