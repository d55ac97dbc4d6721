import { BYTE_STREAM, FRAMING_SETTINGS } from "../common/framing_settings.ts";
import type { PortKind } from "../common/kind.ts";

/** KISS on a pseudo-terminal, for another program to open. */
export const pty: PortKind = {
  schemes: ["pty"],
  settings: FRAMING_SETTINGS,
  ...BYTE_STREAM,
  hasPath: ({ target }) => target !== "",
  load: () => import("./pty.ts"),
};
