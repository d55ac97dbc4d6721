import { describeServer, EMULATION_SETTINGS, type ServerDescriptor } from "../common/descriptor.ts";

export const wa8dedDescriptor: ServerDescriptor = describeServer({
  name: "wa8ded",
  help: "let programs use the ports in WA8DED host mode",
  onLines: true,
  settings: EMULATION_SETTINGS,
  load: async () => (await import("./server.ts")).wa8dedServer,
});
