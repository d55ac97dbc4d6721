// Importing this adds what stations load on demand from higher layers: a kind of port, and NET/ROM.
import { registerScheme } from "./interfaces/schemes.ts";
import { registerNetRom } from "./station/netrom_slot.ts";

registerScheme(
  "sim",
  async (url, settings) =>
    new (await import("./apps/neighbourhood.ts")).Neighbourhood(url, settings),
);

registerNetRom(async (host, settings) =>
  new (await import("./services/netrom/service.ts")).Service(host, settings)
);
