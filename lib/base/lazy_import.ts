/** The imports that are under way. A `VirtualClock` stands still until they have finished. */
export const pendingImports: Set<Promise<unknown>> = new Set();

/** Wraps a dynamic import so that it runs once, and takes no virtual time. */
export function lazyImport<T>(load: () => Promise<T>): () => Promise<T> {
  let module: Promise<T> | undefined;
  return (): Promise<T> => {
    if (module) return module;
    const loading: Promise<T> = load().finally(() => pendingImports.delete(loading));
    pendingImports.add(loading);
    return module = loading;
  };
}
