import type { CloseReason } from "../connection/carrier.ts";
import type { Modulo } from "../frame/control.ts";
import type { Payload } from "./reassembler.ts";

/** Why a link ended, or never came up. */
export type LinkEnd = CloseReason | "refused" | "no-answer";

/** What a link tells its owner. */
export type LinkEvent =
  | { readonly type: "connected"; readonly modulo: Modulo }
  | { readonly type: "data"; readonly payload: Payload }
  /** The link starts afresh, and data may be lost. */
  | { readonly type: "reset"; readonly cause: string }
  | { readonly type: "segments-dropped" }
  /** The peer took SABME but objected to XID. */
  | { readonly type: "xid-refused" }
  | { readonly type: "ended"; readonly reason: LinkEnd };
