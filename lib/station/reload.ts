import type { Station } from "./station.ts";

/** Reads a station's settings again, and tells whether the new ones run. */
type Reload = () => Promise<boolean>;

const reloads = new WeakMap<Station, Reload>();

/** Lets a station's sysop ask for a reload. Only what started the station knows how it is done. */
export function offerReload(station: Station, reload: Reload): void {
  reloads.set(station, reload);
}

export function reloadOf(station: Station): Reload | undefined {
  return reloads.get(station);
}
