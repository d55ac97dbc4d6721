import { describeServer, type ServerDescriptor } from "../common/descriptor.ts";

export const agwDescriptor: ServerDescriptor = describeServer({
  name: "agw",
  help: "let AGW programs use the ports, connected mode included",
  hasLogin: true,
  load: async () => (await import("./server.ts")).agwServer,
});
