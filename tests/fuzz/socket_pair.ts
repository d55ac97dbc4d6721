import { ByteQueue } from "../../lib/base/byte_queue.ts";
import { Condition } from "../../lib/base/condition.ts";
import type { ByteStream } from "../../lib/base/streams.ts";
import type { Dice } from "./dice.ts";

/** Both ends of a socket in memory, which reads and writes as little as the dice like. */
export function socketPair(dice: Dice): [ByteStream, ByteStream] {
  const [there, back, change] = [new ByteQueue(), new ByteQueue(), new Condition()];
  let closed = false;
  const some = (most: number) => dice.oneIn(3) ? Math.min(most, 1 + dice.below(most)) : most;
  const end = (incoming: ByteQueue, outgoing: ByteQueue): ByteStream => ({
    async read(buffer) {
      await change.until(() => incoming.length > 0 || closed);
      const bytes = incoming.take(some(buffer.length));
      buffer.set(bytes);
      return bytes.length || null;
    },
    write(bytes) {
      if (closed) return Promise.reject(Object.assign(new Error("broken pipe"), { code: "EPIPE" }));
      const count = some(bytes.length);
      outgoing.push(bytes.subarray(0, count));
      change.changed();
      return Promise.resolve(count);
    },
    close() {
      closed = true;
      change.changed();
    },
  });
  return [end(back, there), end(there, back)];
}

/** Writes all of the bytes, or as many as a closed socket takes. */
export function writeAll(socket: ByteStream, bytes: Uint8Array): Promise<void> {
  const rest = (count: number) =>
    count < bytes.length ? writeAll(socket, bytes.subarray(count)) : undefined;
  return socket.write(bytes).then(rest, () => {});
}
