import type { Address } from "../../ax25/frame/address.ts";
import type { HeardList } from "../heard/heard.ts";
import type { PortNumbers } from "../../station/port_numbers.ts";
import type { Session } from "../../station/session.ts";
import type { AppContext } from "../../station/station.ts";
import type { Checked } from "../../base/schema.ts";
import type { NODE_SETTINGS } from "./descriptor.ts";
import type { Typing } from "./typing.ts";

export type NodeSettings = Checked<typeof NODE_SETTINGS>;

/** What each command is given: the node, and one user's place in it. */
export interface Visit extends AppContext<NodeSettings> {
  readonly ports: PortNumbers;
  /** The heard list that the node keeps if the station does not. */
  readonly ownList?: HeardList;
  readonly session: Session;
  readonly typing: Typing;
  /** The digipeaters or the far node that the user's call came by, for the apps' accept hooks. */
  readonly path: { readonly via: readonly Address[]; readonly node?: Address };
  /** Aborted when the user has gone. */
  readonly signal: AbortSignal;
  /** How many lines in a row were no command. */
  nonsense: number;
  /** The challenge that waits for its answer, and how many answers were wrong. */
  challenge?: { readonly text: string; readonly expires: number };
  wrongAnswers: number;
}
