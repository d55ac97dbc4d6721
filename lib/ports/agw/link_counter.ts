import { sleep } from "../../base/wait.ts";
import type { EngineRoute } from "../common/link_engine.ts";
import { askLinkCount } from "./requests.ts";
import type { AgwSession } from "./session.ts";

/** The share of the timeout after which silence makes it worth trying the other order. */
const PROBE_AFTER = 0.2;

/**
 * Asks how many frames of a link are outstanding. For an incoming link AGWPE wants the caller
 * named first, and otherwise is silent. Dire Wolf 1.6 answers that order with a false 0, so it is
 * trusted only from an engine that answered it while ignoring the usual one.
 */
export class LinkCounter {
  readonly #session: AgwSession;
  #order: "local-first" | "caller-first" | undefined;

  constructor(session: AgwSession) {
    this.#session = session;
  }

  /** `onCount` gets the count before any later message, such as the link's end, is looked at. */
  async count(
    { channel, local, remote }: Omit<EngineRoute, "via">,
    incoming: boolean,
    onCount: (count: number) => void = (): void => {},
  ): Promise<number> {
    const session = this.#session;
    const reversed = askLinkCount(channel, remote, local);
    const ask = (): Promise<number> => {
      const request = incoming && this.#order === "caller-first"
        ? reversed
        : askLinkCount(channel, local, remote);
      return session.ask({
        ...request,
        read(reply): number | undefined {
          const count = request.read(reply);
          if (count !== undefined) onCount(count);
          return count;
        },
      });
    };
    if (!incoming || this.#order) return await ask();
    const settled = new AbortController();
    let answersReversed = false;
    sleep(session.clock, PROBE_AFTER * session.timeout, settled.signal)
      .then(() => session.ask(reversed)).then(() => answersReversed = true, () => {});
    try {
      const count = await ask().finally(() => settled.abort());
      this.#order = "local-first";
      return count;
    } catch (error) {
      if (!answersReversed) throw error;
      this.#order ??= "caller-first";
      return await ask();
    }
  }
}
