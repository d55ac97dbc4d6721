import { UsageError } from "../../base/errors.ts";
import { MIN_MTU } from "../../protocols/ip/datagram.ts";
import { DEFAULT_PACLEN } from "../../ax25/link/settings.ts";
import type { IpSettings } from "../../features/ip/settings.ts";
import { planPort } from "../../features/station.ts";
import { sendingPorts } from "../agreement.ts";
import { logAs, type Part, type Stop } from "../part.ts";

export const ip: Part<IpSettings> = {
  pieces(settings): IpSettings[] {
    const port = settings.ip && (settings.ip.port ?? sendingPorts(settings).at(0));
    if (!settings.ip || port === undefined) return [];
    if (settings.call === undefined) throw new UsageError("ip: nothing is sent without a call");
    const { paclen = DEFAULT_PACLEN } = planPort(port, settings.ports[port]).settings;
    const { mtu = Math.max(MIN_MTU, Math.min(paclen, DEFAULT_PACLEN)) } = settings.ip;
    return [{ ...settings.ip, port, mtu }];
  },

  label: (): string => "IP",

  async start(settings, { station, report }): Promise<Stop> {
    const { devicesOf } = await import("../../features/ip/devices.ts");
    const { IpService } = await import("../../features/ip/service.ts");
    const log = logAs("ip", report);
    const service = await IpService.start(station, settings, await devicesOf(settings), log);
    const { address, port, tun, slip } = settings;
    log(`${address} on ${port}, through ${[tun, slip?.device].filter(Boolean).join(" and ")}`);
    return (): Promise<void> => service.close();
  },
};
