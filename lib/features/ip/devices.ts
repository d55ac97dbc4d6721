import { tunDevice } from "../../platform/network.ts";
import { maskOf, parsePrefix } from "../../protocols/ip/address.ts";
import type { Wire } from "../../protocols/ip/routes.ts";
import type { IpSettings } from "./descriptor.ts";
import { hostRoutes, routerSettings } from "./settings.ts";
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
    const prefix = (text: string) => ({
      text,
      ip: parsePrefix(text).ip,
      mask: maskOf(parsePrefix(text)),
    });
    const routes = hostRoutes(routerSettings(settings)).map(prefix);
    const device = await tunDevice({ name, persistent, address: prefix(address), mtu, routes });
    plans.tun = { label: `the TUN device ${name}`, device, room: TUN_ROOM };
  }
  if (slip) {
    const { SlipLine } = await import("./slip.ts");
    const { openSerial } = await import("../../platform/serial.ts");
    const { device: path, baud } = slip;
    const device = new SlipLine(({ clock }) => openSerial(path, { baud }, clock));
    plans.slip = { label: `the SLIP line ${path}`, device, room: SLIP_SECONDS * baud / 10 };
  }
  return plans;
}
