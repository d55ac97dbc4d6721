import { UsageError } from "../../base/errors.ts";
import { validate } from "../../base/schema.ts";
import { portSettingsSchema } from "../../ports/common/settings.ts";
import type { Wire } from "../../protocols/ip/routes.ts";
import { hostRoutes, type IpSettings, routerSettings } from "./settings.ts";
import type { WirePlan } from "./wire.ts";

const TUN_ROOM = 256 * 1024;
/** How many seconds' worth may wait for a serial line, which spends ten bits on a byte. */
const SLIP_SECONDS = 5;

export type WirePlans = Partial<Record<Wire, WirePlan>>;

/** The devices that the settings name, not yet open. */
export async function devicesOf(settings: IpSettings): Promise<WirePlans> {
  const { address, mtu, tun: name, persistent, slip } = settings;
  const plans: WirePlans = {};
  if (name) {
    if (Deno.build.os !== "linux") throw new UsageError("a TUN device needs Linux; set tun: false");
    const { TunDevice } = await import("./tun.ts");
    const routes = hostRoutes(routerSettings(settings));
    const device = new TunDevice({ name, persistent, address, mtu, routes });
    plans.tun = { label: `the TUN device ${name}`, device, room: TUN_ROOM };
  }
  if (slip) {
    const { SlipLine } = await import("./slip.ts");
    const { serialTransport } = await import("../../ports/serial/transport.ts");
    const { device: path, baud } = slip;
    const url = { address: path, scheme: "serial", target: path, query: {} };
    const device = new SlipLine(serialTransport(url, validate(portSettingsSchema, { baud })));
    plans.slip = { label: `the SLIP line ${path}`, device, room: SLIP_SECONDS * baud / 10 };
  }
  return plans;
}
