/** Why a frame could not be unwrapped. */
export type Damage = "checksum" | "oversize" | "malformed";

/** Takes what a {@link Deframer} finds. The sink may keep the bytes. */
export interface FrameSink {
  frame(bytes: Uint8Array): void;
  /** Gets as much of the frame as was kept. */
  damaged(bytes: Uint8Array, damage: Damage): void;
}

export interface Deframer {
  /** Frames may share memory with `chunk`, so it must not be changed afterwards. */
  push(chunk: Uint8Array): void;
  /** Reports the frame that the end of the input cut off, if there is one. */
  end?(): void;
}

/** A way to wrap the AX.25 frames of one channel. */
export interface Framing {
  /** Whether it marks where a frame ends. If not, each chunk must be one datagram. */
  readonly delimits: boolean;
  /** Bytes that keep a path open, and that the far end ignores. */
  readonly keepAlive: Uint8Array;
  encode(frame: Uint8Array): Uint8Array;
  deframer(sink: FrameSink): Deframer;
}

/** Each kind of damage in words. */
export const DAMAGE_MESSAGES: Readonly<Record<Damage, string>> = {
  checksum: "frame has a bad checksum",
  oversize: "frame is too long",
  malformed: "frame is cut off or wrongly framed",
};
