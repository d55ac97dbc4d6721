import { ByteWriter } from "../../base/byte_writer.ts";
import type { Address } from "./address.ts";
import type { CommandResponse, FrameType, Modulo } from "./control.ts";
import { writeMonitorLine } from "./monitor_line.ts";
import type { Hop } from "./path.ts";

/** The longest frame that ax reads or writes, in bytes without flags or FCS. */
export const MAX_FRAME_LENGTH = 4096;

/** The data of a {@link Frame}. */
export type FrameFields = Omit<Frame, "toString" | "text">;

const decoder = new TextDecoder();

/** An AX.25 frame. Get one from `createFrame` or `decodeFrame`. */
export class Frame {
  /** The sender. */
  readonly src: Address;
  /** The destination. */
  readonly dest: Address;
  /** The digipeaters, in order. */
  readonly via: readonly Hop[];
  /** Such as `UI`, `I` or `SABM`. */
  readonly type: FrameType;
  /** Whether it is a command or a response. */
  readonly cr: CommandResponse;
  /** The poll bit of a command, or the final bit of a response. */
  readonly pf: boolean;
  /** 128 for an I or S frame with a two-byte control field. */
  readonly modulo: Modulo;
  /** N(S), in I frames. */
  readonly ns: number | undefined;
  /** N(R), in I and S frames. */
  readonly nr: number | undefined;
  /** The protocol identifier, in I and UI frames. */
  readonly pid: number | undefined;
  /** The data, which is empty in a frame that has none. */
  readonly info: Uint8Array;
  /** How the frame breaks the rules of AX.25, if it does. */
  readonly warning: string | undefined;
  /** The bytes that the frame was decoded from, if it was. */
  readonly raw: Uint8Array | undefined;

  /** @internal */
  constructor(fields: FrameFields) {
    this.src = fields.src;
    this.dest = fields.dest;
    this.via = fields.via;
    this.type = fields.type;
    this.cr = fields.cr;
    this.pf = fields.pf;
    this.modulo = fields.modulo;
    this.ns = fields.ns;
    this.nr = fields.nr;
    this.pid = fields.pid;
    this.info = fields.info;
    this.warning = fields.warning;
    this.raw = fields.raw;
  }

  /** The info field read as UTF-8. It may hold control characters: print `${frame}` instead. */
  get text(): string {
    return decoder.decode(this.info);
  }

  /** The frame as a TNC2 monitor line, which is safe to print. */
  toString(): string {
    const out = new ByteWriter();
    writeMonitorLine(out, this);
    return out.takeText();
  }
}

/** Bytes that should have been a frame and are not. */
export class BadFrame {
  /** @internal */
  constructor(
    /** What is wrong, in text that is safe to print. */
    readonly error: string,
    readonly raw: Uint8Array,
  ) {}
}
