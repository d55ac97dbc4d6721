/** Something that goes on until it is closed, or disposed of. */
export interface Subscription extends Disposable {
  /** Ends it. */
  close(): void;
}

export function subscription(close: () => void): Subscription {
  return { close, [Symbol.dispose]: close };
}
