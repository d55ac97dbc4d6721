/** For each station that is on hold, what starts the ports that were added since. */
const held = new WeakMap<object, (() => void)[]>();

/**
 * Until the result is disposed of, ports that are added to a station can send but are not read.
 * Their first frames wait in the device or file while services and apps subscribe.
 */
export function holdReception(station: object): Disposable {
  const starts: (() => void)[] = [];
  held.set(station, starts);
  return {
    [Symbol.dispose](): void {
      held.delete(station);
      for (const start of starts) start();
    },
  };
}

/** Runs `start` now, or when the station's hold ends. */
export function startReception(station: object, start: () => void): void {
  const starts = held.get(station);
  if (starts) starts.push(start);
  else start();
}
