import { printable } from "../../base/printable.ts";
import { PID_TEXT } from "../../ax25/frame/control.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import { isBinary } from "../text/binary.ts";
import type { Side } from "./sighting.ts";
import type { Rung } from "./views.ts";

/** How many frames are kept of a connection's start, of its end, and around trouble in between. */
const [HEAD, TAIL, TROUBLE] = [60, 80, 60];
/** How many frames are kept on each side of one with a note. */
const CONTEXT = 3;
const PREVIEW_BYTES = 48;

/** The frames that are kept of one connection. */
export class Rungs {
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
    if (this.#tail.length > TAIL) this.#retire();
    return rung;
  }

  /** The latest few, which go on counting their copies. */
  latest(count: number): Rung[] {
    return this.#tail.slice(-count);
  }

  all(): Rung[] {
    return [...this.#kept, ...this.#tail].map((rung) => ({ ...rung }));
  }

  #retire(): void {
    const coming = this.#tail[CONTEXT];
    if (coming.note) this.#keepUntil = coming.index + CONTEXT;
    const rung = this.#tail.shift();
    if (!rung || this.#kept.length >= HEAD + TROUBLE) return;
    if (rung.index < HEAD || rung.index <= this.#keepUntil) this.#kept.push(rung);
  }
}

function preview(info: Uint8Array): string {
  let end = Math.min(info.length, PREVIEW_BYTES);
  // Not in the middle of a character.
  while (end < info.length && end > 0 && (info[end] & 0xc0) === 0x80) end--;
  const text = printable(info.subarray(0, end)).replace(/<0x0d>(<0x0a>)?|<0x0a>/g, "↵");
  return end < info.length ? `${text}…` : text;
}
