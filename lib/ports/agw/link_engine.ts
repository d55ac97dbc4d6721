import { AxError, messageOf } from "../../base/errors.ts";
import type { WaitOptions } from "../../base/wait.ts";
import type { Address } from "../../ax25/frame/address.ts";
import type {
  EngineAnswerer,
  EngineLink,
  EngineRoute,
  EngineTerms,
  LinkEngine,
} from "../common/link_engine.ts";
import { AgwLinks } from "./links.ts";
import type { Hold } from "./registrations.ts";
import type { AgwSession } from "./session.ts";

interface Attached {
  readonly links: AgwLinks;
  readonly notice: (message: string) => void;
  /** By channel. */
  readonly holds: Map<number, Hold[]>;
}

/** An AGW engine's link layer. It outlives a socket, and registers again on the next. */
export class AgwLinkEngine implements LinkEngine {
  readonly #wanted = new Map<number, { addresses: readonly Address[]; answerer: EngineAnswerer }>();
  #attached: Attached | undefined;

  attach(session: AgwSession, notice: (message: string) => void): void {
    const answerer: EngineAnswerer = (route, accept): void =>
      this.#wanted.get(route.channel)?.answerer(route, accept);
    this.#attached = { links: new AgwLinks(session, answerer, notice), notice, holds: new Map() };
    for (const [channel, { addresses }] of this.#wanted) this.#register(channel, addresses);
  }

  detach(): void {
    this.#attached = undefined;
  }

  async call(route: EngineRoute, terms: EngineTerms, options?: WaitOptions): Promise<EngineLink> {
    if (!this.#attached) throw new AxError(`cannot call on ${terms.port}: its engine is down`);
    return await this.#attached.links.call(route, terms, options);
  }

  answer(channel: number, addresses: readonly Address[], answerer: EngineAnswerer): void {
    this.#wanted.set(channel, { addresses, answerer });
    this.#register(channel, addresses);
  }

  #register(channel: number, addresses: readonly Address[]): void {
    const attached = this.#attached;
    if (!attached) return;
    const { links, holds, notice } = attached;
    const old = holds.get(channel) ?? [];
    // The new holds come first, so that an address that stays is never unregistered.
    const fresh = addresses.map((address) => links.registrations.hold(channel, address));
    holds.set(channel, fresh);
    for (const hold of old) hold.release();
    fresh.forEach(({ ready }, index) =>
      ready.catch((error) => {
        if (this.#attached !== attached || holds.get(channel) !== fresh) return;
        notice(`not answering calls to ${addresses[index]}: ${messageOf(error)}`);
      })
    );
  }
}
