import type { Connection } from "../../ax25/connection/connection.ts";
import { counted } from "../../base/format.ts";

/** With this many bytes on their way to it, a listener misses what is said. */
const MAX_BACKLOG = 24 * 1024;

/** One caller in the chat. Nobody ever waits for it. */
export class Member {
  readonly caller: Connection;
  #missed = 0;

  constructor(caller: Connection) {
    this.caller = caller;
  }

  tell(line: string): void {
    if (this.#missed === 0 && this.caller.stats.pending < MAX_BACKLOG) this.#send(line);
    else if (this.#missed++ === 0) this.caller.flush().then(() => this.#caughtUp(), () => {});
  }

  #caughtUp(): void {
    this.#send(`*** You fell behind, and missed ${counted(this.#missed, "line")}.`);
    this.#missed = 0;
  }

  /** A link that has ended is dealt with by the task that reads from it. */
  #send(line: string): void {
    this.caller.writeLine(line).catch(() => {});
  }
}
