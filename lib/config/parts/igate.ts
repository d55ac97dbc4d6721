import type { IgateSettings } from "../../services/igate/settings.ts";
import { sendingPorts } from "../agreement.ts";
import { logAs, type Part, type Stop } from "../part.ts";

export const igate: Part<IgateSettings> = {
  pieces(settings): IgateSettings[] {
    if (!settings.igate) return [];
    const { transmit } = settings.igate;
    const ports = transmit && transmit.ports || sendingPorts(settings);
    return [{ ...settings.igate, transmit: transmit && { ...transmit, ports } }];
  },

  label: (): string => "the iGate",

  async start(settings, { station, report }): Promise<Stop> {
    const { Igate } = await import("../../services/igate/service.ts");
    const log = logAs("igate", report);
    const gate = new Igate(station, settings, log);
    return (): Promise<void> => gate.close();
  },
};
