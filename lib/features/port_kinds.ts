import { file } from "../ports/file/descriptor.ts";
import { type Scheme, type SchemeDescriptor, scriptKind } from "../ports/script_scheme.ts";
import { sim } from "../ports/sim/descriptor.ts";
import { PortKinds } from "../ports/table.ts";

/** Every kind of port that this program knows, with the two whose drivers lie above lib/ports. */
export const portKinds: PortKinds = new PortKinds([
  { ...file, load: () => import("../analysis/capture/file_interface.ts") },
  { ...sim, load: () => import("./neighbourhood/neighbourhood.ts") },
]);

/**
 * Makes port URLs that start with `name:` work in every station of this program.
 *
 * ```ts
 * import { registerScheme, Station } from "@ax25/ax";
 *
 * registerScheme("hex", {
 *   settings: { copies: (text = "1") => Number(text) },
 *   create: ({ target }, { copies }) => ({
 *     async *receive() {
 *       const frame = Uint8Array.fromHex(await Deno.readTextFile(target));
 *       for (let i = 0; i < copies; i++) yield frame;
 *     },
 *   }),
 * });
 * await using station = await Station.open({ ports: { saved: "hex:frame.txt?copies=3" } });
 * ```
 */
export function registerScheme<Own>(name: string, scheme: Scheme | SchemeDescriptor<Own>): void {
  portKinds.add(scriptKind(name, scheme));
}
