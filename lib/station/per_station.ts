import type { Station } from "./station.ts";

/** Makes something once for each station, so that it outlives the parts that a reload restarts. */
export function perStation<T>(make: (station: Station) => T): (station: Station) => T {
  const made = new WeakMap<Station, T>();
  return (station): T => {
    const value = made.get(station) ?? make(station);
    made.set(station, value);
    return value;
  };
}
