import * as v from "valibot";
import { about, SettingError } from "../../base/schema.ts";
import { at, checkFromTo, checkPorts, sendingPorts } from "../common/checks.ts";
import type { Feature, StationOutline } from "../common/descriptor.ts";
import { unlessOff } from "../common/fields.ts";
import type { DigiDecision } from "./decision.ts";
import { DIGI_KEYS, type DigiEntry, type DigiSettings, digiSettings } from "./settings.ts";

export interface Digi {
  readonly settings: DigiSettings;
  readonly quiet: boolean;
}

/** The digipeater. */
export const digiDescriptor: Feature<"digi", DigiEntry | false, Digi> = {
  name: "digi",
  settings: () =>
    v.nullish(about("The digipeater: true, or its settings", unlessOff(DIGI_KEYS)), false),
  check: checkDigi,
  needsCall: () => true,
  onOpenPorts: (digi, isOpen) => ({
    ...digi,
    ports: digi.ports?.filter(isOpen),
    routes: digi.routes?.filter(({ from, to }) => isOpen(from) && isOpen(to)),
  }),
  forTrial: () => false,
  instances: (digi, station) =>
    digi ? [{ settings: stationDigi(digi, station), quiet: digi.quiet ?? false }] : [],
  label: () => "the digipeater",
  async load() {
    const { startDigipeater } = await import("./service.ts");
    const { describeDecision } = await import("./decision.ts");
    return ({ settings, quiet }, { station, report }) => {
      const onDecision = (decision: DigiDecision): void => {
        if (quiet || decision.action === "ignore") return;
        report({
          type: "notice",
          message: `digi: ${describeDecision(decision)}`,
          port: decision.port,
        });
      };
      return startDigipeater(station, settings, { onDecision }).close;
    };
  },
};

/** Checks the settings against each other, and against the ports. `senders` may repeat. */
export function checkDigi(
  digi: DigiEntry,
  station: StationOutline,
  senders: readonly string[] = sendingPorts(station),
): void {
  at(["digi"], () => digiSettings(digi));
  checkPorts(station, ["digi", "ports"], digi.ports, senders);
  digi.routes?.forEach((route, index) =>
    checkFromTo(station, ["digi", "routes", index], route, senders)
  );
  if ((digi.ports ?? senders).length === 0 && !digi.routes?.length) {
    throw new SettingError(["digi"], "it has no port that can send, and no route to one");
  }
}

/** The digipeater's settings, with what it takes from the rest of the station's. */
export function stationDigi(
  digi: DigiEntry,
  station: StationOutline,
  senders: readonly string[] = sendingPorts(station),
): DigiSettings {
  const settings = digiSettings(digi);
  const aliases = settings.aliases.concat(station.alias ?? []);
  return { ...settings, aliases, ports: settings.ports ?? senders };
}
