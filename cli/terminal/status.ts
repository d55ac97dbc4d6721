// A connection's counts, in words.
import type { Connection, ConnectionStats } from "../../lib/mod.ts";

/** Fewer bytes than this are a conversation and not a transfer. */
const LONG_TRANSFER_BYTES = 2000;

export function formatSize(bytes: number): string {
  return bytes < 1000 ? `${bytes} B` : `${(bytes / 1000).toFixed(1)} kB`;
}

/** What `~status` shows. */
export function statusLines({ local, remote, port, state, stats }: Connection): string[] {
  const { received, delivered, pending, link } = stats;
  const lines = [
    `${local} to ${remote} on ${port}: ${state}`,
    `${formatSize(received)} received, ${formatSize(delivered)} delivered, ${
      formatSize(pending)
    } waiting`,
  ];
  if (!link) return lines;
  const { modulo, paclen, window, roundTrip, resends } = link;
  const seconds = (roundTrip / 1000).toFixed(1);
  return [
    ...lines,
    `modulo ${modulo}, paclen ${paclen}, window ${window}, round trip ${seconds}s, ${resends} resent`,
  ];
}

export interface ProgressOptions {
  /** How many bytes there are to send, where that is known beforehand. */
  total?: number;
  /** Whether to count arriving bytes, which is needless when they are on the screen. */
  incoming: boolean;
}

/** Turns a connection's counts into a row of progress, which is empty unless a transfer is long. */
export class Progress {
  readonly #options: ProgressOptions;
  /** When there was last nothing to send, and how much had been delivered by then. */
  #idle: { time: number; delivered: number };

  constructor(options: ProgressOptions, now: number) {
    this.#options = options;
    this.#idle = { time: now, delivered: 0 };
  }

  row({ received, delivered, pending }: ConnectionStats, now: number): string {
    if (pending === 0) this.#idle = { time: now, delivered };
    const parts: string[] = [];
    const sent = delivered - this.#idle.delivered;
    const left = pending && Math.max(pending, (this.#options.total ?? 0) - delivered);
    if (sent + left >= LONG_TRANSFER_BYTES) {
      const rate = sent > 0 ? `, ${Math.round(8000 * sent / (now - this.#idle.time))} bit/s` : "";
      parts.push(`sent ${formatSize(sent)}, ${formatSize(left)} to go${rate}`);
    }
    if (this.#options.incoming && received >= LONG_TRANSFER_BYTES) {
      parts.push(`received ${formatSize(received)}`);
    }
    return parts.join("; ");
  }
}
