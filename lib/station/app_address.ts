import * as v from "valibot";
import { UsageError } from "../base/errors.ts";
import { integer, validate } from "../base/schema.ts";
import { Address } from "../ax25/frame/address.ts";
import type { AppOptions, PublicNames } from "./app.ts";

const SSID_COUNT = 16;
const NAMES = v.object({
  alias: v.optional(v.unknown()),
  quality: v.optional(integer(0, 255), 0),
  service: v.optional(integer(0, 65_535)),
});

/** The addresses that an app may have, the best first. There is only one if its SSID was given. */
export function wantedAddresses(own: Address, options: AppOptions): Address[] {
  // In the network, the station's own address is the node's.
  const wanted = choices(own, options).filter((each) => !options.quality || !each.equals(own));
  if (wanted.length > 0) return wanted;
  throw new UsageError(`an app with a quality cannot have the node's ${own}; give it another ssid`);
}

function choices(own: Address, { call, ssid }: AppOptions): Address[] {
  const first = Address.parse(call ?? own);
  const callHasSsid = String(call ?? "").includes("-");
  if (ssid === undefined) {
    return Array.from(
      { length: callHasSsid ? 1 : SSID_COUNT },
      (_, step) => first.withSsid((first.ssid + step) % SSID_COUNT),
    );
  }
  const address = first.withSsid(ssid);
  if (!callHasSsid || address.equals(first)) return [address];
  throw new UsageError(`call ${call} and ssid ${ssid} disagree; give the SSID once`);
}

export function publicNames(name: string, options: AppOptions): PublicNames {
  const { alias, quality, service } = validate(NAMES, options);
  if (quality > 0 && alias === undefined) {
    throw new UsageError(`app ${name} has a quality but no alias to be advertised by; give it one`);
  }
  return { alias: alias === undefined ? undefined : Address.parse(`${alias}`), quality, service };
}
