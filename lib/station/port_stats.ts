import type { DropCause } from "../ports/common/interface.ts";

/** What has passed a port since it was added. */
export interface PortStats {
  /** The frames that were heard, and their bytes without flags, FCS or framing. */
  readonly received: { readonly frames: number; readonly bytes: number };
  /** The same for those that were sent, also by other programs on a shared device. */
  readonly sent: { readonly frames: number; readonly bytes: number };
  /** What was heard and could not be read as a frame. */
  readonly bad: number;
  /** What the interface dropped. Where it cannot tell the channel, each of its ports counts it. */
  readonly dropped: Readonly<Record<DropCause, number>>;
}

export class PortCounters {
  bad = 0;
  readonly dropped: Record<DropCause, number> = {
    checksum: 0,
    oversize: 0,
    malformed: 0,
    stranger: 0,
    unroutable: 0,
    overflow: 0,
  };
  readonly #traffic = { rx: { frames: 0, bytes: 0 }, tx: { frames: 0, bytes: 0 } };

  count(dir: "rx" | "tx", bytes: number): void {
    this.#traffic[dir].frames++;
    this.#traffic[dir].bytes += bytes;
  }

  snapshot(): PortStats {
    const { rx, tx } = this.#traffic;
    return { received: { ...rx }, sent: { ...tx }, bad: this.bad, dropped: { ...this.dropped } };
  }
}
