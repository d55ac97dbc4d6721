import * as fc from "fast-check";
import { Address } from "../../lib/ax25/frame/address.ts";
import {
  fixedRole,
  FRAME_TYPES,
  hasPidField,
  isSType,
  mayCarryInfo,
} from "../../lib/ax25/frame/control.ts";
import { createFrame } from "../../lib/ax25/frame/create.ts";

/** Checks a property with a fixed seed, so that a failure can be repeated. */
export function holds<Values>(property: fc.Property<Values>, numRuns = 1000) {
  fc.assert(property, { seed: 25, numRuns });
}

export const anyAddress = fc.tuple(fc.stringMatching(/^[A-Z0-9]{1,6}$/), fc.nat(15))
  .map(([call, ssid]) => `${call}-${ssid}`);

/** Any frame that AX.25 allows. */
export const anyFrame = fc.record({
  src: anyAddress,
  dest: anyAddress,
  via: fc.array(fc.record({ address: anyAddress, repeated: fc.boolean() }), { maxLength: 8 }),
  type: fc.constantFrom(...FRAME_TYPES.filter((type) => type !== "U")),
  cr: fc.constantFrom("command", "response", "legacy"),
  pf: fc.boolean(),
  modulo: fc.constantFrom(8, 128),
  ns: fc.nat(127),
  nr: fc.nat(127),
  pid: fc.nat(255),
  info: fc.uint8Array({ maxLength: 300 }),
}).map(({ via, type, cr, modulo, ns, nr, pid, info, ...rest }) =>
  createFrame({
    ...rest,
    via: via.map(({ address, repeated }) => ({ address: Address.parse(address), repeated })),
    type,
    modulo,
    cr: cr === "legacy" ? cr : fixedRole(type) ?? cr,
    ns: type === "I" ? ns % modulo : undefined,
    nr: type === "I" || isSType(type) ? nr % modulo : undefined,
    pid: hasPidField(type) ? pid : undefined,
    info: mayCarryInfo(type) ? info : undefined,
  })
);

/** Places at which to {@link cut} a stream. */
export const anyCuts = fc.array(fc.nat(), { maxLength: 20 });

export function cut(bytes: Uint8Array, cuts: number[]) {
  const places = cuts.map((place) => place % (bytes.length + 1)).sort((a, b) => a - b);
  return [0, ...places].map((from, i) => bytes.slice(from, places[i]));
}
