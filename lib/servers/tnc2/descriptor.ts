import { describeServer, EMULATION_SETTINGS, type ServerDescriptor } from "../common/descriptor.ts";

export const tnc2Descriptor: ServerDescriptor = describeServer({
  name: "tnc2",
  help: "let programs use the ports by a TNC2's commands",
  onLines: true,
  settings: EMULATION_SETTINGS,
  load: async () => (await import("./server.ts")).tnc2Server,
});
