// Importing this adds what stations load on demand from higher layers: a kind of port, and NET/ROM.
import { registerScheme } from "./ports/table.ts";
import { registerNetRom } from "./station/netrom_slot.ts";

registerScheme(
  "sim",
  async (url, settings) =>
    new (await import("./features/neighbourhood/neighbourhood.ts")).Neighbourhood(url, settings),
);

registerNetRom(async (host, settings) =>
  new (await import("./features/netrom/service.ts")).Service(host, settings)
);
