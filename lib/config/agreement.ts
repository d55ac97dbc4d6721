import { messageOf, UsageError } from "../base/errors.ts";
import { SettingError, unknownNameError } from "../base/schema.ts";
import { portKinds } from "../features/port_kinds.ts";
import { interfaceName, parsePortUrl } from "../net/port_url.ts";
import { beaconInfo } from "../features/beacons/beacon.ts";
import { planPort } from "../features/station.ts";
import type { BeaconEntry } from "./beacon_schema.ts";
import type { PortEntry } from "./port_schema.ts";
import type { StationSettings } from "./settings.ts";

/** The keys that lead to a setting. */
export type Path = SettingError["path"];

/** Finds settings that are each valid but do not go together. */
export function checkAgreement(settings: StationSettings): void {
  const { ports, apps, beacons, id } = settings;
  for (const name of Object.keys(ports)) at(["ports", name], () => checkChannel(settings, name));
  for (const name of Object.keys(ports)) {
    at(["ports", name, "txport"], () => checkSender(settings, name));
    at(["ports", name, "apps"], () => checkListedApps(settings, name));
  }
  for (const [index, app] of apps.entries()) {
    checkPorts(settings, ["apps", index, "ports"], app.ports);
  }
  for (const [index, beacon] of beacons.entries()) checkBeacon(settings, beacon, index);
  if (id && id.text !== undefined) {
    at(["id", "text"], () => checkLength(settings, sendingPorts(settings), id));
  }
}

/** The names of the ports that can transmit. */
export function sendingPorts({ ports }: StationSettings): string[] {
  return Object.keys(ports).filter((name) => {
    const url = parsePortUrl(ports[name].url);
    const { transmit, channel } = planPort(name, ports[name]).settings;
    return transmit && channel !== "all" && !portKinds.of(url).receivesOnly?.(url);
  });
}

/** One of those ports for each callsign on each transmitter, so that a beacon leaves once. */
export function beaconPorts(settings: StationSettings): string[] {
  const plans = sendingPorts(settings).map((name) => planPort(name, settings.ports[name]));
  const bySender = Map.groupBy(
    plans,
    ({ name, settings: { txport = name, call = settings.call } }) => `${call} ${txport}`,
  );
  return [...bySender.values()]
    .map((same) => (same.find((plan) => plan.settings.txport === undefined) ?? same[0]).name);
}

/** Runs a check, and lays what it throws to the setting at `path`. */
export function at(path: Path, check: () => void): void {
  try {
    check();
  } catch (error) {
    if (error instanceof SettingError) {
      throw new SettingError([...path, ...error.path], error.problem);
    }
    throw new SettingError(path, messageOf(error));
  }
}

/** Checks that the ports that a setting names exist, and are among `senders` if that is given. */
export function checkPorts(
  { ports }: StationSettings,
  path: Path,
  names: readonly string[] = [],
  senders?: readonly string[],
): void {
  at(path, () => {
    for (const name of names) {
      if (!Object.hasOwn(ports, name)) throw unknownNameError("port", name, Object.keys(ports));
      if (senders?.includes(name) === false) throw new UsageError(`port ${name} only receives`);
    }
  });
}

/** A port's channel and interface, which no other port may have. */
export function placeOf(entry: PortEntry): string {
  const { channel, local } = planPort("", entry).settings;
  return `channel ${channel} of ${interfaceName(parsePortUrl(entry.url), local)}`;
}

function checkChannel({ ports }: StationSettings, name: string): void {
  const place = placeOf(ports[name]);
  const first = Object.keys(ports).find((other) => placeOf(ports[other]) === place);
  if (first !== name) throw new UsageError(`port ${first} has ${place}; give each its own channel`);
}

function checkSender(settings: StationSettings, name: string): void {
  const senderOf = (port: string): string | undefined =>
    planPort(port, settings.ports[port]).settings.txport;
  const sender = senderOf(name);
  if (sender === undefined) return;
  checkPorts(settings, [], [sender]);
  if (senderOf(sender) === undefined && sendingPorts(settings).includes(sender)) return;
  throw new UsageError(`port ${sender} does not send by itself`);
}

function checkListedApps({ ports, apps }: StationSettings, port: string): void {
  const names = apps.map(({ name }) => name);
  const stranger = planPort(port, ports[port]).settings.apps?.find((app) => !names.includes(app));
  // Without apps in the file, they may yet come from flags.
  if (stranger !== undefined && apps.length > 0) throw unknownNameError("app", stranger, names);
}

function checkBeacon(settings: StationSettings, beacon: BeaconEntry, index: number): void {
  const { port, text, file } = beacon;
  if ((text === undefined) === (file === undefined)) {
    throw new SettingError(["beacons", index], "give either a text or a file");
  }
  const senders = sendingPorts(settings);
  if (port !== undefined) checkPorts(settings, ["beacons", index, "port"], [port], senders);
  at(["beacons", index, "text"], () => checkLength(settings, port ? [port] : senders, beacon));
}

function checkLength(
  { ports }: StationSettings,
  names: readonly string[],
  { text, pid }: Pick<BeaconEntry, "text" | "pid">,
): void {
  if (text === undefined) return;
  for (const name of names) beaconInfo(text, pid, planPort(name, ports[name]).settings.paclen);
}
