import { NO_BYTES } from "../../base/bytes.ts";
import { fixedRole } from "../frame/control.ts";
import type { Frame } from "../frame/frame.ts";
import { encodeXid, type Xid } from "../frame/xid.ts";
import type { Draft } from "./outbox.ts";
import { DEFAULT_PACLEN, type LinkSettings } from "./settings.ts";
import { agree, answer, assumedTerms } from "./terms.ts";

/** Before v2.0 the C bits gave no role, so there it follows from the type, where it can (6.1.2). */
export function isCommand({ cr, type }: Frame): boolean {
  return (cr === "legacy" ? fixedRole(type) : cr) === "command";
}

export function isCall({ type }: Frame): boolean {
  return type === "SABM" || type === "SABME";
}

/** The answer to a frame for one of our addresses that no link takes, if it needs one (6.3.5). */
export function answerWithoutLink(frame: Frame, settings: LinkSettings): Draft | undefined {
  const { type, pf, info } = frame;
  if (!isCommand(frame) || type === "UI") return undefined;
  if (type === "TEST") {
    // TEST is echoed, without its data if that is too long (4.3.3.8).
    const fits = info.length <= Math.max(DEFAULT_PACLEN, settings.paclen ?? 0);
    return { type, cr: "response", pf, info: fits ? info : NO_BYTES };
  }
  return pf || type === "DISC" || isCall(frame) ? { type: "DM", cr: "response", pf } : undefined;
}

/** The answer to an XID that comes before the call, as LinBPQ sends it. */
export function answerEarlyXid(theirs: Xid, final: boolean, settings: LinkSettings): Draft {
  const terms = agree(assumedTerms(theirs.modulo ?? 8, settings), theirs, settings);
  return {
    type: "XID",
    cr: "response",
    pf: final,
    info: encodeXid(answer(terms, theirs, settings)),
  };
}
