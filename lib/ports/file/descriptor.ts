import { BYTE_STREAM, FRAMING_SETTINGS } from "../common/framing_settings.ts";
import type { PortKind } from "../common/kind.ts";

/** Replays a capture. Its driver needs lib/analysis, so a higher layer adds `load`. */
export const file: Omit<PortKind, "load"> = {
  schemes: ["file"],
  settings: { framing: FRAMING_SETTINGS.framing, checksum: FRAMING_SETTINGS.checksum },
  ...BYTE_STREAM,
  isReplay: true,
  hasPath: ({ target }) => target !== "",
  receivesOnly: () => true,
};
