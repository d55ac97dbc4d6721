import { within } from "../../base/wait.ts";
import { portKinds } from "../../features/port_kinds.ts";
import type { IgateSettings } from "../../features/igate/settings.ts";
import { sendingPorts } from "../agreement.ts";
import { logAs, type Part, type Stop } from "../part.ts";

/** How long the replay of a capture waits for the login, before which nothing is gated. */
const LOGIN_WAIT_MS = 5000;

interface Gate {
  readonly settings: IgateSettings;
  readonly hasReplay: boolean;
}

export const igate: Part<Gate> = {
  pieces(settings): Gate[] {
    if (!settings.igate) return [];
    const { transmit } = settings.igate;
    const ports = transmit && transmit.ports || sendingPorts(settings);
    const hasReplay = Object.values(settings.ports)
      .some(({ url }) => portKinds.of(url).isReplay);
    return [{
      settings: { ...settings.igate, transmit: transmit && { ...transmit, ports } },
      hasReplay,
    }];
  },

  label: (): string => "the iGate",

  async start({ settings, hasReplay }, { station, report }): Promise<Stop> {
    const { Igate } = await import("../../features/igate/service.ts");
    const log = logAs("igate", report);
    const gate = new Igate(station, settings, log);
    if (hasReplay) await within(station.clock, LOGIN_WAIT_MS, gate.firstAttempt, () => {});
    return (): Promise<void> => gate.close();
  },
};
