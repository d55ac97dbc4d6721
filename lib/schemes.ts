// Importing this adds the kinds of port that are built from higher layers than lib/interfaces.
import { registerScheme } from "./interfaces/schemes.ts";

registerScheme(
  "sim",
  async (url, settings) =>
    new (await import("./apps/neighbourhood.ts")).Neighbourhood(url, settings),
);
