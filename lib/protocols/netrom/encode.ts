import { NO_BYTES } from "../../base/bytes.ts";
import { writeCall } from "./fields.ts";
import {
  type CircuitId,
  type Connect,
  FLAGS,
  HEADER_LENGTH,
  INCOMPLETE_MARK,
  type NetRomPacket,
  OPCODES,
  type Transport,
  TTL_AT,
} from "./packet.ts";

/** The four bytes that start the transport header, the opcode, and what follows it. */
type Layout = readonly [fields: readonly number[], opcode: number, body?: ArrayLike<number>];

export function encodePacket(packet: NetRomPacket): Uint8Array {
  const [fields, opcode, body = NO_BYTES] = layoutOf(packet);
  const bytes = new Uint8Array(HEADER_LENGTH + body.length);
  writeCall(bytes, 0, packet.src);
  writeCall(bytes, 7, packet.dest);
  bytes[TTL_AT] = packet.ttl;
  bytes.set(fields, 15);
  bytes[19] = opcode | (packet.choke ? FLAGS.choke : 0) | (packet.nak ? FLAGS.nak : 0) |
    (packet.more ? FLAGS.more : 0) | (packet.compressed ? FLAGS.compressed : 0);
  bytes.set(body, HEADER_LENGTH);
  return bytes;
}

function layoutOf(packet: Transport): Layout {
  if (packet.type === "unknown") return [[], packet.opcode, packet.data];
  const pair = ({ index, id }: CircuitId): number[] => [index, id];
  const opcode = OPCODES[packet.type];
  switch (packet.type) {
    case "extension":
      return [[packet.family, packet.protocol], opcode, packet.data];
    case "connect": {
      const { mine, service } = packet;
      if (service === undefined) return [pair(mine), opcode, connectBody(packet)];
      const fields = [...pair(mine), service & 0xff, service >> 8];
      return [fields, OPCODES["service-connect"], connectBody(packet)];
    }
    case "connect-ack": {
      const { yours, mine, window = 0, initialTtl } = packet;
      const body = initialTtl === undefined ? [window] : [window, initialTtl];
      return [[...pair(yours), ...pair(mine)], opcode, body];
    }
    case "info":
      return [[...pair(packet.yours), packet.ns, packet.nr], opcode, packet.data];
    case "info-ack":
      return [[...pair(packet.yours), 0, packet.nr], opcode];
    case "disconnect":
      return [[...pair(packet.yours), packet.incomplete ? INCOMPLETE_MARK : 0], opcode];
    case "reset":
      return [[...pair(packet.mine), ...pair(packet.mine)], opcode];
    default:
      return [pair(packet.yours), opcode];
  }
}

function connectBody({ window, user, node, timeout }: Connect): Uint8Array {
  const body = new Uint8Array(timeout === undefined ? 15 : 17);
  body[0] = window;
  writeCall(body, 1, user);
  writeCall(body, 8, node);
  const seconds = Math.ceil((timeout ?? 0) / 1000);
  if (timeout !== undefined) body.set([seconds & 0xff, seconds >> 8], 15);
  return body;
}
