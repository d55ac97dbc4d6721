import * as v from "valibot";
import { about, text } from "../../base/schema.ts";
import { checkFraming } from "../common/framing_settings.ts";
import type { PortKind } from "../common/kind.ts";

/**
 * The settings of an `ether:` port.
 *
 * @internal Public as part of `PortSettings`.
 */
export interface EtherSettings {
  /** The Ethernet address to send to, in place of the broadcast address. */
  readonly mac?: string;
}

const mac = v.pipe(
  text,
  v.regex(/^[\da-f]{2}([:-][\da-f]{2}){5}$/i, "must be an address such as 02:00:00:00:00:01"),
);

/** BPQ's frames in Ethernet packets. */
export const ether: PortKind<EtherSettings> = {
  schemes: ["ether"],
  settings: { mac: v.optional(about("The Ethernet address to send to", mac)) },
  defaults: { framing: "ether" },
  check: checkFraming,
  async load() {
    const { etherTransport } = await import("./ether.ts");
    const { LineInterface } = await import("../framed/line_interface.ts");
    return {
      createInterface: (url, settings) =>
        new LineInterface(etherTransport(url, settings.mac), settings),
    };
  },
};
