import * as v from "valibot";
import { about, choice } from "../../base/schema.ts";
import { LOGIN_SETTINGS, type LoginSettings, type PortKind } from "../common/kind.ts";

/**
 * The settings of an `agw:` port.
 *
 * @internal Public as part of `PortSettings`.
 */
export interface AgwSettings extends LoginSettings {
  /** Whose link layer an AGW port uses. */
  readonly links: "own" | "engine";
}

/** A radio port of an AGW packet engine. */
export const agw: PortKind<AgwSettings> = {
  schemes: ["agw"],
  settings: {
    ...LOGIN_SETTINGS,
    links: v.optional(about("Whose link layer is used", choice(["own", "engine"])), "own"),
  },
  isSharedByDefault: true,
  async load() {
    const { AgwInterface } = await import("./agw_interface.ts");
    return {
      createInterface: (url, settings) =>
        new AgwInterface(url, settings, settings.links === "engine"),
    };
  },
};
