import type { AppDescriptor } from "../common/descriptor.ts";

export const echoDescriptor: AppDescriptor = {
  name: "echo",
  help: "sends back what it gets",
  settings: {},
  load: async () => (await import("./echo.ts")).echo,
};

export const discardDescriptor: AppDescriptor = {
  name: "discard",
  help: "takes everything, and sends nothing",
  settings: {},
  load: async () => (await import("./echo.ts")).discard,
};
