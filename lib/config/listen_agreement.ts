import { UsageError } from "../base/errors.ts";
import { SettingError } from "../base/schema.ts";
import { isLoopback } from "../net/listening/address_ranges.ts";
import { formatPlace } from "../net/listening/place.ts";
import { checkExposure } from "../net/listening/settings.ts";
import { tokenOf } from "../servers/http/settings.ts";
import type { ListenerSettings } from "../servers/common/listener.ts";
import type { TelnetSettings } from "../servers/common/settings.ts";
import { at, checkPorts } from "./agreement.ts";
import type { StationSettings } from "./settings.ts";

/** Finds listeners and logins that do not go with each other, or with the ports. */
export function checkListeners(settings: StationSettings): void {
  const taken = new Map<string, string>();
  for (const [name, listeners = []] of Object.entries(settings.listen)) {
    for (const [index, listener] of listeners.entries()) {
      at(["listen", name, index], () => {
        checkListener(listener, settings);
        if (name === "http") tokenOf(listener);
        const place = formatPlace(listener.address);
        if (taken.has(place)) throw new UsageError(`${taken.get(place)} is on ${place} already`);
        if (listener.address.type !== "tcp" || listener.address.port !== 0) taken.set(place, name);
      });
    }
  }
  const names = Map.groupBy(Object.keys(settings.logins), (name) => name.toUpperCase());
  for (const [first, second] of names.values()) {
    if (second) throw new SettingError(["logins", second], `it is the same name as ${first}`);
  }
}

function checkListener(listener: ListenerSettings, settings: StationSettings): void {
  const { address, ports = [], login, allow } = listener;
  checkPorts(settings, [], ports);
  const twice = ports.find((port, index) => ports.indexOf(port) < index);
  if (twice !== undefined) throw new UsageError(`port ${twice} is named twice`);
  if (address.type === "tcp") checkExposure(address, listener);
  else if (allow) throw new UsageError("allow is for TCP; a device has its file's permissions");
  const isExposed = address.type === "tcp" ? !isLoopback(address.hostname) : address.type !== "pty";
  const { access = [], guests = "none" } = listener as Partial<TelnetSettings>;
  const asks = [{}, ...access].map((rule) => ({ login, guests, ...rule })).some((terms) =>
    terms.guests === "none" && (terms.login === "always" || terms.login === "remote" && isExposed)
  );
  if (!asks || Object.keys(settings.logins).length > 0) return;
  throw new UsageError(
    `${formatPlace(address)} asks for a password, but there are no logins: ` +
      "add one to the station file with ax config password, or set login=never",
  );
}
