import { UsageError } from "../core/errors.ts";
import { Address } from "../frame/address.ts";
import type { AppOptions } from "./app.ts";

const SSIDS = 16;

/** The addresses that an app may have, the best first. There is only one if its SSID was given. */
export function wantedAddresses(own: Address, { call, ssid }: AppOptions): Address[] {
  const first = Address.parse(call ?? own);
  const callHasSsid = String(call ?? "").includes("-");
  if (ssid === undefined) {
    return Array.from(
      { length: callHasSsid ? 1 : SSIDS },
      (_, step) => first.withSsid((first.ssid + step) % SSIDS),
    );
  }
  const address = first.withSsid(ssid);
  if (!callHasSsid || address.equals(first)) return [address];
  throw new UsageError(`call ${call} and ssid ${ssid} disagree; give the SSID once`);
}
