import type { Report } from "../station/events.ts";
import type { Station } from "../station/station.ts";
import type { StationSettings } from "./settings.ts";

/** What the parts of a running station are given. */
export interface PartContext {
  readonly station: Station;
  /** Aborted when the whole station is stopping. */
  readonly signal: AbortSignal;
  readonly report: Report;
  /** Each of these is told every event. */
  readonly watchers: Set<Report>;
}

/** Reports each line as a notice under a name, such as `igate`. */
export function logAs(name: string, report: Report): (message: string) => void {
  return (message): void => report({ type: "notice", message: `${name}: ${message}` });
}

export type Stop = () => unknown;

/**
 * One kind of thing that a station runs, such as its ports or its beacons. Each `Piece` is the
 * settings of one of them, and is started, compared and stopped on its own.
 */
export interface Part<Piece> {
  /** Picks its pieces from the settings. It finds what faults it can, but changes nothing. */
  pieces(settings: StationSettings): readonly Piece[] | Promise<readonly Piece[]>;
  /** What messages call a piece. */
  label(piece: Piece): string;
  /** If this throws, it has left nothing running. */
  start(piece: Piece, context: PartContext): Stop | Promise<Stop>;
  /** Throws if a start would fail. A reload asks this before it stops anything. */
  probe?(piece: Piece, context: PartContext): Promise<void>;
  /** Whether what runs for one piece can go on as the next. By default, only if they are equal. */
  keeps?(running: Piece, next: Piece): boolean;
  /** Gives what was kept its new settings. */
  adjust?(next: Piece, context: PartContext): Promise<void>;
}
