import type { DigiDecision } from "../../features/digi/decision.ts";
import type { DigiSettings } from "../../features/digi/settings.ts";
import { sendingPorts } from "../agreement.ts";
import { digiSettings } from "../digi_schema.ts";
import type { Part, Stop } from "../part.ts";
import type { StationSettings } from "../settings.ts";

interface Digi {
  readonly settings: DigiSettings;
  readonly quiet: boolean;
}

export const digi: Part<Digi> = {
  pieces: (settings): Digi[] =>
    settings.digi ? [{ settings: stationDigi(settings), quiet: settings.digi.quiet ?? false }] : [],

  label: (): string => "the digipeater",

  async start({ settings, quiet }, { station, report }): Promise<Stop> {
    const [{ startDigipeater }, { describeDecision }] = await Promise.all([
      import("../../features/digi/service.ts"),
      import("../../features/digi/decision.ts"),
    ]);
    const onDecision = (decision: DigiDecision): void => {
      if (quiet || decision.action === "ignore") return;
      report({
        type: "notice",
        message: `digi: ${describeDecision(decision)}`,
        port: decision.port,
      });
    };
    return startDigipeater(station, settings, { onDecision }).close;
  },
};

/** The digipeater's settings, with what it takes from the rest of the station's. */
export function stationDigi(
  station: StationSettings,
  senders = sendingPorts(station),
): DigiSettings {
  const settings = digiSettings(station.digi || {});
  const aliases = settings.aliases.concat(station.alias ?? []);
  return { ...settings, aliases, ports: settings.ports ?? senders };
}
