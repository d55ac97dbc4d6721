import type { Station } from "../../station/station.ts";

/** Makes something once for each station, so that it is kept when a reload restarts the app. */
export function perStation<T>(make: (station: Station) => T): (station: Station) => T {
  const made = new WeakMap<Station, T>();
  return (station): T => {
    const value = made.get(station) ?? make(station);
    made.set(station, value);
    return value;
  };
}
