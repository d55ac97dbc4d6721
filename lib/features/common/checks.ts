// What the checks of several features ask about a station's ports.
import { messageOf, UsageError } from "../../base/errors.ts";
import { SettingError, unknownNameError } from "../../base/schema.ts";
import type { Path, StationOutline } from "./descriptor.ts";

/** The names of the ports that can transmit. */
export function sendingPorts({ ports }: StationOutline): string[] {
  return Object.keys(ports).filter((name) => ports[name].canSend);
}

/** Runs a check, and attributes what it throws to the setting at `path`. */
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
  { ports }: StationOutline,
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

/**
 * Checks that a port can send, or without a name that any can. A file with no ports passes, since
 * it gets them from the command line.
 */
export function checkSender(station: StationOutline, path: Path, name: string | undefined): void {
  const senders = sendingPorts(station);
  if (name !== undefined) return checkPorts(station, path, [name], senders);
  if (senders.length > 0 || Object.keys(station.ports).length === 0) return;
  throw new SettingError(path, "none of the ports can send");
}

/** Checks a `from` port that hears and a `to` port that has to be among the `senders`. */
export function checkFromTo(
  station: StationOutline,
  path: Path,
  { from, to }: { readonly from: string; readonly to: string },
  senders: readonly string[],
): void {
  checkPorts(station, [...path, "from"], [from]);
  checkPorts(station, [...path, "to"], [to], senders);
}
