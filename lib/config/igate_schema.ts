import * as v from "valibot";
import { UsageError } from "../base/errors.ts";
import { converted, duration, integer, parsed, section } from "../base/schema.ts";
import { Address } from "../ax25/frame/address.ts";
import { parseHostPort } from "../net/port_url.ts";
import { beaconInfo } from "../features/beacons/beacon.ts";
import type { IgateSettings } from "../features/igate/settings.ts";
import { beaconSchema } from "./beacon_schema.ts";
import { about, digipeaters, filter, portNames, unlessOff } from "./fields.ts";

const FILTER_PORT = 14580;
const MAX_FILTER_LENGTH = 400;

const server = parsed((target) =>
  parseHostPort({ address: target, scheme: "tcp", target }, FILTER_PORT)
);

const serverFilter = parsed((text) => {
  const terms = text.trim().split(/\s+/).join(" ");
  if (/^[ -~]*$/.test(terms) && terms.length <= MAX_FILTER_LENGTH) return terms;
  throw new UsageError(`must be at most ${MAX_FILTER_LENGTH} ASCII characters, as in m/50`);
});

/** The keys of a scheduled beacon that mean something away from the radio. */
const BEACON_KEYS = [
  ...["text", "status", "position", "symbol", "altitude", "comment"],
  ...["compressed", "ambiguity", "messaging"],
];

const beacon = v.pipe(
  section({
    ...Object.fromEntries(BEACON_KEYS.map((key) => [key, v.optional(v.unknown())])),
    every: v.optional(v.unknown(), "30m"),
  }) as v.GenericSchema<unknown>,
  beaconSchema("."),
  converted(({ text, every }) => ({ text: checkedPacket(text), every })),
);

function checkedPacket(text: string | undefined): string {
  if (text === undefined) throw new UsageError("give a position, a status or a text");
  if (!beaconInfo(text).some((byte) => byte === 0x0d || byte === 0x0a)) return text;
  throw new UsageError("a packet for APRS-IS is one line");
}

const transmit = unlessOff({
  ports: v.optional(
    about("The ports to send on; by default, all that are gated and can send", portNames),
  ),
  via: v.optional(about("Digipeaters, as in [WIDE1-1]; none by default", digipeaters)),
  maxhops: v.optional(about("How many digipeaters away an addressee may be", integer(0, 7))),
  recent: v.optional(about("How long a station counts as heard", duration("1m", "1h")), "30m"),
  rate: v.optional(about("The most packets a minute on one port", integer(1, 60)), 6),
});

export const igateSchema: v.GenericSchema<unknown, IgateSettings> = section({
  server: about("The APRS-IS server, as host or host:port", server),
  passcode: about("The APRS-IS passcode of the callsign", integer(0, 0x7fff)),
  call: v.optional(
    about(
      "The name on APRS-IS; the station's call by default",
      parsed((call) => `${Address.parse(call)}`),
    ),
  ),
  serverfilter: v.optional(about("What more to ask the server for, as in m/50", serverFilter)),
  ports: v.optional(about("The ports whose frames are gated; by default, all", portNames)),
  filter: v.optional(about("Which frames go to the internet; by default, all that may", filter)),
  beacon: v.optional(about("A packet of the iGate's own, for the internet alone", beacon)),
  transmit: v.optional(
    about("Whether and how messages go from the internet to the radio", transmit),
    false,
  ),
});
