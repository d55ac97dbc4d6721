// Runs a short soak and prints what it leaves over. Tests share a process, so this has its own.
import { getEventListeners } from "node:events";
import { Connection } from "../../lib/ax25/connection/connection.ts";
import { collectGarbage, openDescriptors, Soak } from "./soak.ts";

/** Has every call of a method note its receiver, without keeping that alive. */
function receiversOf<T extends object>(prototype: T, method: keyof T) {
  const [original, seen, refs] = [prototype[method], new WeakSet(), [] as WeakRef<T>[]];
  function noting(this: T, ...args: unknown[]) {
    if (!seen.has(this)) refs.push(new WeakRef(this));
    seen.add(this);
    return Reflect.apply(original as () => unknown, this, args);
  }
  Object.assign(prototype, { [method]: noting });
  return () => refs.flatMap((ref) => ref.deref() ?? []);
}

const signals = receiversOf(AbortSignal.prototype, "addEventListener");
const connections = receiversOf(Connection.prototype, "write");
const soak = await Soak.start();
const { clock, counts, errors } = soak.site;

/** After four hours, and as many reloads, the station file is as it was. */
async function fourHours() {
  await soak.run(4);
  await collectGarbage();
  return {
    held: soak.held,
    timers: clock.pending,
    descriptors: openDescriptors(),
    connections: connections().length,
    listeners: signals().filter(({ aborted }) => !aborted)
      .flatMap((signal) => getEventListeners(signal, "abort")).length,
  };
}

const [early, late] = [await fourHours(), await fourHours()];
await soak.close();
const closed = { timers: clock.pending, descriptors: openDescriptors() };
console.log(JSON.stringify({ counts, errors, early, late, closed }));
