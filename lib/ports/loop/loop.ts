import { Condition } from "../../base/condition.ts";
import { AxError } from "../../base/errors.ts";
import { sleep } from "../../base/wait.ts";
import type { Transport } from "../../base/streams.ts";
import type { TransportContext } from "../../net/transport.ts";

const MAX_UNREAD = 1024;

/** A transport that reads back what it is given. */
export function openLoop({ clock, signal }: TransportContext): Promise<Transport> {
  const unread: Uint8Array[] = [];
  const condition = new Condition();
  let batch: Uint8Array[] = [];
  let closed = false;
  return Promise.resolve({
    async read(): Promise<Uint8Array> {
      if (batch.length === 0) {
        await condition.until(() => unread.length > 0 || closed);
        // Without a timer, a script that answers its own frames would starve the process.
        if (!closed) await sleep(clock, 0, signal);
        batch = unread.splice(0).reverse();
        condition.changed();
      }
      return batch.pop() ?? Promise.reject(new AxError("it has been closed"));
    },
    async write(bytes: Uint8Array): Promise<void> {
      await condition.until(() => unread.length < MAX_UNREAD || closed);
      unread.push(bytes);
      condition.changed();
    },
    close(): Promise<void> {
      closed = true;
      return Promise.resolve(condition.changed());
    },
  });
}
