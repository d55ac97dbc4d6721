/** The imports that are under way. A `VirtualClock` stands still until they have finished. */
export const pendingImports: Set<Promise<unknown>> = new Set();

/** Makes an import take no virtual time. */
export function trackImport<T>(loading: T | Promise<T>): Promise<T> {
  const tracked: Promise<T> = Promise.resolve(loading).finally(() =>
    pendingImports.delete(tracked)
  );
  pendingImports.add(tracked);
  return tracked;
}

/** Wraps a dynamic import so that it runs once, and takes no virtual time. */
export function lazyImport<T>(load: () => Promise<T>): () => Promise<T> {
  let module: Promise<T> | undefined;
  return (): Promise<T> => module ??= trackImport(load());
}
