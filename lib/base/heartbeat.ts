const BEAT_INTERVAL_MS = 1000;

/** Keeps a counter in shared memory moving for as long as this thread's event loop runs. */
export function startHeartbeat(): SharedArrayBuffer {
  const counter = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  setInterval(() => Atomics.add(counter, 0, 1), BEAT_INTERVAL_MS);
  return counter.buffer;
}

/**
 * Watches another thread's heartbeat, and tells `look` each second for how many seconds it has
 * stood still. It counts its own looks and not the time, so a suspended process is not a frozen one.
 */
export function watchHeartbeat(memory: SharedArrayBuffer, look: (stalled: number) => void): void {
  const counter = new Int32Array(memory);
  let last = Atomics.load(counter, 0);
  let stalled = 0;
  setInterval(() => {
    const count = Atomics.load(counter, 0);
    stalled = count === last ? stalled + 1 : 0;
    last = count;
    look(stalled);
  }, BEAT_INTERVAL_MS);
}
