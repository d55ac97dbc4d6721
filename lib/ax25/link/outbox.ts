import { NO_BYTES } from "../../base/bytes.ts";
import type { Address } from "../frame/address.ts";
import { ADDRESS_LENGTH } from "../frame/address_field.ts";
import { type FrameType, type Modulo, PID_TEXT } from "../frame/control.ts";
import { encodedLength } from "../frame/encode.ts";
import { Frame } from "../frame/frame.ts";
import type { Hop } from "../frame/path.ts";
import type { AirQueue } from "./air_queue.ts";

/** The two ends of a link, and the digipeaters from the local one to the remote one. */
export interface Route {
  readonly local: Address;
  readonly remote: Address;
  readonly via: readonly Hop[];
}

/** A frame without its addresses. */
export interface Draft {
  readonly type: FrameType;
  readonly cr: "command" | "response";
  readonly pf: boolean;
  readonly ns?: number;
  readonly nr?: number;
  readonly pid?: number;
  readonly info?: Uint8Array;
}

/** The route by which a frame is answered. */
export function routeBack({ src, dest, via }: Frame): Route {
  const back = via.map(({ address }) => ({ address, repeated: false })).reverse();
  return { local: dest, remote: src, via: back };
}

export function addressed(route: Route, draft: Draft, modulo: Modulo = 8): Frame {
  const { type, cr, pf, ns, nr, pid = PID_TEXT, info = NO_BYTES } = draft;
  return new Frame({
    src: route.local,
    dest: route.remote,
    via: route.via,
    type,
    cr,
    pf,
    modulo: nr === undefined ? 8 : modulo,
    ns,
    nr,
    pid: type === "I" ? pid : undefined,
    info,
    warning: undefined,
    raw: undefined,
  });
}

/** Gathers the frames that a link wants sent, and books their airtime. */
export class Outbox {
  readonly route: Route;
  modulo: Modulo = 8;
  /** The ticket of the latest frame. */
  ticket = 0;
  readonly air: AirQueue;
  #frames: Frame[] = [];

  constructor(route: Route, air: AirQueue) {
    this.route = route;
    this.air = air;
  }

  get isEmpty(): boolean {
    return this.#frames.length === 0;
  }

  /** The bytes of an I frame besides its data. */
  get overhead(): number {
    return (2 + this.route.via.length) * ADDRESS_LENGTH + (this.modulo === 128 ? 3 : 2);
  }

  /** The airtime of a frame with this much data. */
  airtime(dataLength: number): number {
    return this.air.airtime(this.overhead + dataLength);
  }

  send(draft: Draft, now: number): void {
    const frame = addressed(this.route, draft, this.modulo);
    this.#frames.push(frame);
    this.ticket = this.air.add(encodedLength(frame), now);
  }

  take(): Frame[] {
    return this.#frames.splice(0);
  }
}
