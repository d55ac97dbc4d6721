import * as v from "valibot";
import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { type Checked, listOf, parsed } from "../../base/schema.ts";
import { describeServer, type ServerDescriptor } from "../common/descriptor.ts";

const RHP_SETTINGS = { origins: v.optional(listOf(parsed(parseOrigin), 64), []) } as const;

export type RhpSettings = Checked<typeof RHP_SETTINGS>;

export const rhpDescriptor: ServerDescriptor = describeServer({
  name: "rhp",
  help: "let programs use the ports by XRouter's RHP2, on TCP or WebSocket",
  hasLogin: true,
  settings: RHP_SETTINGS,
  load: async () => (await import("./server.ts")).rhpServer,
});

function parseOrigin(text: string): string {
  const origin = URL.parse(text)?.origin ?? "null";
  if (origin !== "null") return origin;
  throw new UsageError(`"${printable(text)}" is not an origin such as http://localhost:8080`);
}
