import { AxError } from "../../base/errors.ts";
import type { Address } from "../../ax25/frame/address.ts";
import { askToRegister } from "./requests.ts";
import type { AgwSession } from "./session.ts";

/** Keeps a callsign registered until it is released. */
export interface Hold {
  /** Rejects if the engine refuses or ignores the registration. */
  readonly ready: Promise<void>;
  release(): void;
}

interface Registration {
  holds: number;
  /** Whether the engine agreed, port by port. */
  readonly answers: Map<number, Promise<boolean>>;
}

/**
 * The callsigns that are registered, each for as long as a listener or a link needs it. Dire Wolf
 * registers port by port. Other engines ignore the port, and so refuse a call the second time, and
 * forget it everywhere at the first `x`.
 */
export class Registrations {
  readonly #session: AgwSession;
  readonly #byCall = new Map<string, Registration>();

  constructor(session: AgwSession) {
    this.#session = session;
  }

  hold(port: number, call: Address): Hold {
    const from = `${call}`;
    const registration: Registration = this.#byCall.get(from) ?? { holds: 0, answers: new Map() };
    this.#byCall.set(from, registration);
    registration.holds++;
    const ready = this.#register(registration, port, call);
    ready.catch(() => {});
    let held = true;
    const release = (): void => {
      if (held) registration.holds--;
      if (held && registration.holds === 0) this.#forget(from, registration);
      held = false;
    };
    return { ready, release };
  }

  async #register({ answers }: Registration, port: number, call: Address): Promise<void> {
    const answer = answers.get(port) ?? this.#session.ask(askToRegister(port, call));
    answers.set(port, answer);
    try {
      if (await answer || (await Promise.all(answers.values())).includes(true)) return;
      throw new AxError(
        `the engine will not register ${call}; if another program has it, use another SSID`,
      );
    } catch (error) {
      // The next hold asks again, and a call that is another program's is never unregistered.
      if (answers.get(port) === answer) answers.delete(port);
      throw error;
    }
  }

  #forget(from: string, { answers }: Registration): void {
    this.#byCall.delete(from);
    for (const port of answers.keys()) this.#session.post({ kind: "x", port, from });
  }
}
