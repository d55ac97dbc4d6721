import type { TimeStyle } from "./time.ts";

/** How frames are shown. A format ignores what it has no use for. */
export interface TraceOptions {
  /** Text shows UTC by default. The formats that have no times of their own show none. */
  time?: TimeStyle;
  /** Whether text has a hex dump under each frame. */
  hex?: boolean;
  /** Whether text has ANSI colours. */
  colour?: boolean;
  /** How wide text's column of port names starts out. */
  portWidth?: number;
}
