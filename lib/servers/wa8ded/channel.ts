import { Condition } from "../../base/condition.ts";
import type { Address } from "../../ax25/frame/address.ts";
import type { HostedLink } from "../hosting/hosted_link.ts";
import type { Target } from "../../station/target.ts";
import { CODE, type Reply } from "./protocol.ts";

/** With this many replies unpolled, the link is not read and the monitor skips frames. */
const MAX_WAITING = 64;

/** One channel of a host's TNC, and what waits there to be polled. */
export class Channel {
  /** The source call, where it is not the default. */
  call: Address | undefined;
  target: Target | undefined;
  link: HostedLink | undefined;

  readonly #waiting: Reply[] = [];
  readonly #polled = new Condition();
  #closed = false;

  get isFull(): boolean {
    return this.#waiting.length >= MAX_WAITING;
  }

  /** How many status messages wait, and how many frames. */
  get counts(): [number, number] {
    const count = (wanted: (code: number) => boolean): number =>
      this.#waiting.filter(({ code }) => wanted(code)).length;
    const isFrame = (code: number): boolean => code !== CODE.status && code !== CODE.headerWithData;
    return [count((code) => code === CODE.status), count(isFrame)];
  }

  get isEmpty(): boolean {
    return this.#waiting.length === 0;
  }

  add(...replies: Reply[]): void {
    if (!this.#closed) this.#waiting.push(...replies);
  }

  /** The oldest reply, or the oldest of one kind. */
  take(only?: "status" | "data"): Reply | undefined {
    const at = this.#waiting.findIndex(({ code }) =>
      only === undefined || (code === CODE.status) === (only === "status")
    );
    this.#polled.changed();
    return at < 0 ? undefined : this.#waiting.splice(at, 1)[0];
  }

  room(): Promise<void> {
    return this.#polled.until(() => !this.isFull);
  }

  /** Called when the host has gone. */
  close(): void {
    this.#closed = true;
    this.#waiting.length = 0;
    this.#polled.changed();
    this.link?.abandon();
  }
}
