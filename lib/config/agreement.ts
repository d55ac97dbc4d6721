import { messageOf, UsageError } from "../core/errors.ts";
import { printable } from "../core/printable.ts";
import { SettingError } from "../core/schema.ts";
import { suggest } from "../core/spelling.ts";
import { isWatch } from "../interfaces/mqtt/broker.ts";
import { interfaceName, parsePortUrl } from "../interfaces/port_url.ts";
import { beaconInfo } from "../services/beacon.ts";
import { planPort } from "../station/port_table.ts";
import type { BeaconEntry } from "./beacon_schema.ts";
import type { StationSettings } from "./settings.ts";

/** Finds settings that are each valid but do not go together. */
export function checkAgreement(settings: StationSettings): void {
  const { ports, apps, beacons, id } = settings;
  for (const name of Object.keys(ports)) at(["ports", name], () => checkChannel(settings, name));
  for (const name of Object.keys(ports)) {
    at(["ports", name, "txport"], () => checkSender(settings, name));
    at(["ports", name, "apps"], () => checkListedApps(settings, name));
  }
  for (const [index, app] of apps.entries()) {
    for (const port of app.ports ?? []) {
      at(["apps", index, "ports"], () => checkPortName(settings, port));
    }
  }
  for (const [index, beacon] of beacons.entries()) checkBeacon(settings, beacon, index);
  if (id && id.text !== undefined) {
    at(["id", "text"], () => checkLength(settings, sendingPorts(settings), id));
  }
}

/** The names of the ports that can transmit. */
export function sendingPorts({ ports }: StationSettings): string[] {
  return Object.keys(ports).filter((name) => {
    if (isWatch(parsePortUrl(ports[name].url))) return false;
    const { transmit, channel } = planPort(name, ports[name]).settings;
    return transmit && channel !== "all" && parsePortUrl(ports[name].url).scheme !== "file";
  });
}

export function checkPortName({ ports }: StationSettings, name: string): void {
  if (Object.hasOwn(ports, name)) return;
  const hint = suggest(name, Object.keys(ports));
  throw new UsageError(`no port is named "${printable(name)}"; ${hint}`);
}

function at(path: SettingError["path"], check: () => void): void {
  try {
    check();
  } catch (error) {
    throw new SettingError(path, messageOf(error));
  }
}

function checkChannel({ ports }: StationSettings, name: string): void {
  const placeOf = (name: string): string => {
    const { channel, local } = planPort(name, ports[name]).settings;
    return `channel ${channel} of ${interfaceName(parsePortUrl(ports[name].url), local)}`;
  };
  const place = placeOf(name);
  const first = Object.keys(ports).find((other) => placeOf(other) === place);
  if (first !== name) throw new UsageError(`port ${first} has ${place}; give each its own channel`);
}

function checkSender(settings: StationSettings, name: string): void {
  const senderOf = (port: string): string | undefined =>
    planPort(port, settings.ports[port]).settings.txport;
  const sender = senderOf(name);
  if (sender === undefined) return;
  checkPortName(settings, sender);
  if (senderOf(sender) === undefined && sendingPorts(settings).includes(sender)) return;
  throw new UsageError(`port ${sender} does not send by itself`);
}

function checkListedApps({ ports, apps }: StationSettings, port: string): void {
  const names = apps.map(({ name }) => name);
  const stranger = planPort(port, ports[port]).settings.apps?.find((app) => !names.includes(app));
  // Without apps in the file, they may yet come from flags.
  if (stranger === undefined || apps.length === 0) return;
  throw new UsageError(`no app is named "${printable(stranger)}"; ${suggest(stranger, names)}`);
}

function checkBeacon(settings: StationSettings, beacon: BeaconEntry, index: number): void {
  const { port, text, file } = beacon;
  if ((text === undefined) === (file === undefined)) {
    throw new SettingError(["beacons", index], "give either a text or a file");
  }
  const senders = sendingPorts(settings);
  at(["beacons", index, "port"], () => {
    if (port === undefined || senders.includes(port)) return;
    checkPortName(settings, port);
    throw new UsageError(`port ${port} only receives`);
  });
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
