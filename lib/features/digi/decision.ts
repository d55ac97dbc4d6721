import type { Frame } from "../../ax25/frame/frame.ts";

/** What a digipeater does with a frame, and why. */
export interface DigiDecision {
  /**
   * - `repeat`: it is sent on.
   * - `hold`: it waits out the viscous delay, and another decision follows.
   * - `drop`: it asks for us, but is not sent on.
   * - `ignore`: it does not ask for us.
   */
  readonly action: "repeat" | "hold" | "drop" | "ignore";
  /** Why, in words for a person. */
  readonly reason: string;
  /** The frame as it was heard. */
  readonly heard: Frame;
  /** The name of the port on which it was heard. */
  readonly port: string;
  /** The name of the port that the decision is for. Absent if it holds for all. */
  readonly to?: string;
  /** The frame that goes out, if one does. */
  readonly sent?: Frame;
}

/** A decision as one line that is safe to print. */
export function describeDecision({ action, reason, heard, port, to, sent }: DigiDecision): string {
  const way = to === undefined || to === port ? port : `${port}>${to}`;
  return `${way} ${action} (${reason}) ${sent ?? heard}`;
}
