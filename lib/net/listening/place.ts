import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { DEVICE_NAME } from "../port_url.ts";
import { formatAddress, type ListenAddress, parseListenAddress } from "./settings.ts";

/** Where a listener is. */
export type Place =
  | ListenAddress & { readonly type: "tcp" }
  | { readonly type: "pty"; readonly path: string }
  | { readonly type: "serial"; readonly path: string };

/** Reads `[host:]port`, `pty:/path` or the name of a serial device. */
export function parsePlace(written: string): Place {
  const text = written.trim();
  if (DEVICE_NAME.test(text)) return { type: "serial", path: text };
  if (!/^pty:/i.test(text)) return { type: "tcp", ...parseListenAddress(text) };
  const path = text.slice("pty:".length);
  if (path !== "") return { type: "pty", path };
  throw new UsageError(`"${printable(text)}" needs a path, as in pty:/tmp/kiss`);
}

export function formatPlace(place: Place): string {
  if (place.type === "tcp") return formatAddress(place);
  return place.type === "pty" ? `pty:${place.path}` : place.path;
}
