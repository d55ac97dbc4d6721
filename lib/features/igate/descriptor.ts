import * as v from "valibot";
import { UsageError } from "../../base/errors.ts";
import {
  about,
  type Checked,
  converted,
  duration,
  integer,
  parsed,
  section,
  SettingError,
} from "../../base/schema.ts";
import { within } from "../../base/wait.ts";
import { Address } from "../../ax25/frame/address.ts";
import { parseHostPort } from "../../net/port_url.ts";
import { beaconInfo } from "../beacons/beacon.ts";
import { beaconSchema } from "../beacons/descriptor.ts";
import { checkPorts, sendingPorts } from "../common/checks.ts";
import { type Feature, logAs } from "../common/descriptor.ts";
import { digipeaters, filter, portNames, unlessOff } from "../common/fields.ts";

const FILTER_PORT = 14580;
const MAX_FILTER_LENGTH = 400;
/** How long the replay of a capture waits for the login, before which nothing is gated. */
const LOGIN_WAIT_MS = 5000;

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

const TRANSMIT_SETTINGS = {
  ports: v.optional(
    about("The ports to send on; by default, all that are gated and can send", portNames),
  ),
  via: v.optional(about("Digipeaters, as in [WIDE1-1]; none by default", digipeaters)),
  maxhops: v.optional(about("How many digipeaters away an addressee may be", integer(0, 7))),
  recent: v.optional(about("How long a station counts as heard", duration("1m", "1h")), "30m"),
  rate: v.optional(about("The most packets a minute on one port", integer(1, 60)), 6),
} as const;

export const igateSchema = section({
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
    about(
      "Whether and how messages go from the internet to the radio",
      unlessOff(TRANSMIT_SETTINGS),
    ),
    false,
  ),
});

/** An iGate's settings, checked and with their defaults. Times are in milliseconds. */
export type IgateSettings = v.InferOutput<typeof igateSchema>;

/** How messages from the internet go on the air. */
export type IgateTransmit = Checked<typeof TRANSMIT_SETTINGS>;

export interface Gate {
  readonly settings: IgateSettings;
  readonly hasReplay: boolean;
}

/** The gateway between the radio and APRS-IS. */
export const igateDescriptor: Feature<"igate", IgateSettings | undefined, Gate> = {
  name: "igate",
  settings: () => v.optional(about("A gateway to APRS-IS", igateSchema)),
  check(igate, station) {
    checkPorts(station, ["igate", "ports"], igate.ports);
    if (!igate.transmit) return;
    const senders = sendingPorts(station);
    const gated = igate.ports ?? Object.keys(station.ports);
    const { ports } = igate.transmit;
    const path = ["igate", "transmit"];
    checkPorts(station, [...path, "ports"], ports, senders);
    const ungated = ports?.find((name) => !gated.includes(name));
    if (ungated) throw new SettingError([...path, "ports"], `port ${ungated} is not gated`);
    if (!(ports ?? gated).some((name) => senders.includes(name))) {
      throw new SettingError(path, "none of the iGate's ports can send");
    }
  },
  needsCall: ({ transmit, call }) => transmit !== false || call === undefined,
  onOpenPorts(igate, isOpen) {
    const ports = igate.ports?.filter(isOpen);
    return ports?.length === 0 ? undefined : { ...igate, ports };
  },
  forTrial: () => undefined,
  instances(igate, station) {
    if (!igate) return [];
    const { transmit } = igate;
    const ports = transmit && transmit.ports || sendingPorts(station);
    const hasReplay = Object.values(station.ports)
      .some(({ isCapture }) => isCapture);
    return [{
      settings: { ...igate, transmit: transmit && { ...transmit, ports } },
      hasReplay,
    }];
  },
  label: () => "the iGate",
  async load() {
    const { Igate } = await import("./service.ts");
    return async ({ settings, hasReplay }, { station, report }) => {
      const log = logAs("igate", report);
      const gate = new Igate(station, settings, log);
      if (hasReplay) await within(station.clock, LOGIN_WAIT_MS, gate.firstAttempt, () => {});
      return (): Promise<void> => gate.close();
    };
  },
};
