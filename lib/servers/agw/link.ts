import { type AgwMessage, encodeMessage } from "../../protocols/agw/message.ts";
import { type AgwNotice, encodeNotice } from "../../protocols/agw/replies.ts";
import type { Clock } from "../../base/clock.ts";
import { sleep } from "../../base/wait.ts";
import type { Client } from "../../net/listening/client.ts";
import { HostedLink, type Open } from "../hosting/hosted_link.ts";

/** Pat drops messages that come back to back, so those of one link are this far apart. */
const MESSAGE_GAP = 5;
/** The most data in one `D`: Dire Wolf's limit, for which clients make room. */
const MAX_DATA = 2048;

/** What heads a link's messages to its client: `from` is the remote call, in the client's spelling. */
export type LinkHeader = Pick<AgwMessage, "port" | "pid" | "from" | "to">;

/** A link whose news goes to its client as AGW messages. */
export class ServedLink extends HostedLink {
  readonly #client: Client;
  readonly #header: LinkHeader;
  readonly #clock: Clock;
  #writtenSinceAsked = false;

  constructor(client: Client, header: LinkHeader, clock: Clock) {
    super(clock, client.signal);
    this.#client = client;
    this.#header = header;
    this.#clock = clock;
  }

  get port(): number {
    return this.#header.port;
  }

  /** The answer to `Y`. After each write, Pat waits until it has seen a count above 0. */
  count(): number {
    const least = Number(this.#writtenSinceAsked);
    this.#writtenSinceAsked = false;
    return Math.max(least, this.outstanding);
  }

  override run(open: Open): Promise<void> {
    return super.run(open, {
      size: MAX_DATA,
      connected: ({ incoming }): Promise<void> => {
        this.#tell("C", incoming ? "incoming" : "outgoing");
        return this.#pause();
      },
      received: (bytes): Promise<void> => {
        this.#send("D", bytes);
        return this.#pause();
      },
      // RETRYOUT is AGW's only word for a link that ended badly.
      ended: (ending): void => this.#tell("d", ending === "failed" ? "timed-out" : "disconnected"),
    });
  }

  override write(data: Uint8Array): Promise<void> {
    this.#writtenSinceAsked ||= this.state !== "ending";
    return super.write(data);
  }

  async #pause(): Promise<void> {
    await sleep(this.#clock, MESSAGE_GAP, this.#client.signal).catch(() => {});
    await this.#client.ready();
  }

  #tell(kind: "C" | "d", notice: AgwNotice): void {
    this.#send(kind, encodeNotice(notice, this.#header.from));
  }

  #send(kind: string, data: Uint8Array): void {
    this.#client.send(encodeMessage({ ...this.#header, kind, data }));
  }
}
