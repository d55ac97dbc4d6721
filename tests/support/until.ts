/** Waits for a condition. The limit is generous, because it is there only to end a failing test. */
export async function until(
  condition: () => unknown,
  what: string | (() => string) = () => String(condition),
  seconds = 60,
) {
  const deadline = performance.now() + seconds * 1000;
  while (!await condition()) {
    if (performance.now() > deadline) {
      throw new Error(`gave up waiting for ${typeof what === "string" ? what : what()}`);
    }
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}
