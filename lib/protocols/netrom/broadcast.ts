import { Address } from "../../ax25/frame/address.ts";
import { ALIAS_LENGTH, readAlias, readCall, SIGNATURE, writeAlias, writeCall } from "./fields.ts";

/** Where broadcasts are addressed. */
export const NODES: Address = Address.parse("NODES");
export const ENTRIES_PER_FRAME = 11;

const POLL = 0xfe;
const BROADCAST_HEADER_LENGTH = 1 + ALIAS_LENGTH;
const ENTRY_LENGTH = 21;

export interface BroadcastEntry {
  readonly call: Address;
  readonly alias: string;
  /** The sender's best neighbour for it. */
  readonly neighbour: Address;
  readonly quality: number;
}

/** Part of a node's table, or XRouter's request that the neighbours send theirs. */
export type Broadcast =
  | { readonly type: "nodes"; readonly alias: string; readonly nodes: readonly BroadcastEntry[] }
  | { readonly type: "poll"; readonly alias: string };

/** Reads the info field of a UI frame. A last entry that is cut short is left out. */
export function decodeBroadcast(info: Uint8Array): Broadcast | undefined {
  if (info[0] === POLL) return { type: "poll", alias: readAlias(info, 1, info.length - 1) };
  if (info[0] !== SIGNATURE || info.length < BROADCAST_HEADER_LENGTH) return undefined;
  const nodes: BroadcastEntry[] = [];
  for (let at = BROADCAST_HEADER_LENGTH; at + ENTRY_LENGTH <= info.length; at += ENTRY_LENGTH) {
    nodes.push({
      call: readCall(info, at),
      alias: readAlias(info, at + 7),
      neighbour: readCall(info, at + 13),
      quality: info[at + 20],
    });
  }
  return { type: "nodes", alias: readAlias(info, 1), nodes };
}

export function encodeBroadcast(broadcast: Broadcast): Uint8Array {
  const nodes = broadcast.type === "nodes" ? broadcast.nodes : [];
  const info = new Uint8Array(BROADCAST_HEADER_LENGTH + ENTRY_LENGTH * nodes.length);
  info[0] = broadcast.type === "nodes" ? SIGNATURE : POLL;
  writeAlias(info, 1, broadcast.alias);
  for (const [index, { call, alias, neighbour, quality }] of nodes.entries()) {
    const at = BROADCAST_HEADER_LENGTH + ENTRY_LENGTH * index;
    writeCall(info, at, call);
    writeAlias(info, at + 7, alias);
    writeCall(info, at + 13, neighbour);
    info[at + 20] = quality;
  }
  return info;
}
