import { describeServer, type ServerDescriptor } from "../common/descriptor.ts";

export const aprsDescriptor: ServerDescriptor = describeServer({
  name: "aprs",
  help: "let APRS programs read the ports' traffic, as from an APRS-IS server",
  load: async () => (await import("./server.ts")).aprsServer,
});
