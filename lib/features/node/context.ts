import type { Address } from "../../ax25/frame/address.ts";
import type { HeardList } from "../heard/heard.ts";
import type { PortNumbers } from "../../station/port_numbers.ts";
import type { Session } from "../../station/session.ts";
import type { AppContext } from "../../station/station.ts";
import type { Checked } from "../../base/schema.ts";
import type { NODE_SETTINGS } from "./descriptor.ts";
import type { UserInput } from "./user_input.ts";

export type NodeSettings = Checked<typeof NODE_SETTINGS>;

/** What each command is given: the node's context, and one user's state. */
export interface NodeContext extends AppContext<NodeSettings> {
  readonly ports: PortNumbers;
  /** The heard list that the node keeps if the station does not. */
  readonly ownList?: HeardList;
  readonly session: Session;
  readonly input: UserInput;
  /** The digipeaters or the far node that the user's call came by, for the apps' accept hooks. */
  readonly path: { readonly via: readonly Address[]; readonly node?: Address };
  /** Aborted when the user has gone. */
  readonly signal: AbortSignal;
  /** How many lines in a row were no command. */
  invalidLines: number;
  /** The challenge that waits for its answer, and how many answers were wrong. */
  challenge?: { readonly text: string; readonly expires: number };
  wrongAnswers: number;
}
