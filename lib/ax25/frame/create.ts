import { NO_BYTES, toBytes } from "../../base/bytes.ts";
import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { Address, type AddressLike } from "./address.ts";
import {
  type CommandResponse,
  fixedRole,
  FRAME_TYPES,
  type FrameType,
  hasPidField,
  isSType,
  mayCarryInfo,
  type Modulo,
  PID_TEXT,
} from "./control.ts";
import { checkSize } from "./encode.ts";
import { Frame } from "./frame.ts";
import { parsePath, type PathLike } from "./path.ts";

/** What {@link createFrame} makes a frame from. */
export interface FrameOptions {
  /** The sender. */
  src: AddressLike;
  /** The destination. */
  dest: AddressLike;
  /** The digipeaters. Defaults to none. */
  via?: PathLike;
  /** Defaults to `UI`. */
  type?: Exclude<FrameType, "U">;
  /** Defaults to `response` for S frames, UA, DM and FRMR, and to `command` for the rest. */
  cr?: CommandResponse;
  /** The poll or final bit. Defaults to false. */
  pf?: boolean;
  /** Defaults to 8. Only I and S frames depend on it. */
  modulo?: Modulo;
  /** N(S), which an I frame needs. */
  ns?: number;
  /** N(R), which I and S frames need. */
  nr?: number;
  /** Defaults to 0xF0, plain text, in I and UI frames. */
  pid?: number;
  /** Text is sent as UTF-8. */
  info?: string | Uint8Array;
}

/**
 * Makes a frame, and throws a `UsageError` that says why if AX.25 does not allow it.
 *
 * ```ts
 * import { createFrame } from "@ax25/ax";
 *
 * const frame = createFrame({ src: "N0CALL", dest: "ID", via: "WIDE1-1", info: "Hello" });
 * ```
 */
export function createFrame(options: FrameOptions): Frame {
  const { type = "UI", modulo = 8 } = options;
  if (!FRAME_TYPES.includes(type) || String(type) === "U") {
    throw new UsageError(`"${printable(String(type))}" is not a frame type`);
  }
  if (modulo !== 8 && modulo !== 128) throw new UsageError("the modulo must be 8 or 128");
  const role = fixedRole(type);
  const cr = options.cr ?? role ?? (isSType(type) ? "response" : "command");
  if (cr !== "legacy" && (role ? cr !== role : cr !== "command" && cr !== "response")) {
    throw new UsageError(`${type} must be a ${role ?? "command or a response"}`);
  }
  const info = toBytes(options.info ?? NO_BYTES);
  if (info.length > 0 && !mayCarryInfo(type)) throw new UsageError(`${type} has no info field`);

  const field = (name: string, has: boolean, limit: number, value?: number): number | undefined => {
    if (!has && value !== undefined) throw new UsageError(`${type} has no ${name}`);
    if (has && !(value !== undefined && Number.isInteger(value) && value >= 0 && value < limit)) {
      throw new UsageError(`${type} needs ${name} from 0 to ${limit - 1}`);
    }
    return value;
  };
  const numbered = type === "I" || isSType(type);
  const hasPid = hasPidField(type);
  const frame = new Frame({
    src: Address.parse(options.src),
    dest: Address.parse(options.dest),
    via: parsePath(options.via ?? []),
    type,
    cr,
    pf: options.pf ?? false,
    modulo: numbered ? modulo : 8,
    ns: field("N(S)", type === "I", modulo, options.ns),
    nr: field("N(R)", numbered, modulo, options.nr),
    pid: field("PID", hasPid, 256, options.pid ?? (hasPid ? PID_TEXT : undefined)),
    info,
    warning: undefined,
    raw: undefined,
  });
  checkSize(frame);
  return frame;
}
