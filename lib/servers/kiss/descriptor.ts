import { describeServer, type ServerDescriptor } from "../common/descriptor.ts";

export const kissDescriptor: ServerDescriptor = describeServer({
  name: "kiss",
  help: "let KISS programs use the ports, as the channels of one TNC",
  onLines: true,
  load: async () => (await import("./server.ts")).kissServer,
});
