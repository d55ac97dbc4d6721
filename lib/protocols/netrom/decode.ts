import { readCall } from "./fields.ts";
import {
  type CircuitId,
  FLAGS,
  HEADER_LENGTH,
  INCOMPLETE_MARK,
  type NetRomPacket,
  type NetworkHeader,
  OPCODES,
  type Transport,
  TTL_AT,
} from "./packet.ts";

/** A request's window, user and node. */
const CONNECT_BODY = 15;
const OPCODE_MASK = 0x0f;
const FLAG_BITS = Object.entries(FLAGS);

/** All that a relay needs to read. */
export function decodeHeader(bytes: Uint8Array): NetworkHeader | undefined {
  if (bytes.length < HEADER_LENGTH) return undefined;
  return { src: readCall(bytes, 0), dest: readCall(bytes, 7), ttl: bytes[TTL_AT] };
}

/** Reads a packet, unless it is cut short. Junk in unused fields and surplus bytes are ignored. */
export function decodePacket(bytes: Uint8Array): NetRomPacket | undefined {
  const header = decodeHeader(bytes);
  const transport = header && decodeTransport(bytes);
  if (!header || !transport) return undefined;
  const packet = Object.assign(header, transport);
  if (bytes[19] <= OPCODE_MASK) return packet;
  for (const [name, bit] of FLAG_BITS) if (bytes[19] & bit) Object.assign(packet, { [name]: true });
  return packet;
}

function decodeTransport(bytes: Uint8Array): Transport | undefined {
  const pair = (at: number): CircuitId => ({ index: bytes[at], id: bytes[at + 1] });
  const opcode = bytes[19] & OPCODE_MASK;
  const data = bytes.subarray(HEADER_LENGTH);
  switch (opcode) {
    case OPCODES.extension:
      return { type: "extension", family: bytes[15], protocol: bytes[16], data };
    case OPCODES.connect:
    case OPCODES["service-connect"]:
      if (data.length < CONNECT_BODY) return undefined;
      return {
        type: "connect",
        mine: pair(15),
        window: data[0],
        user: readCall(data, 1),
        node: readCall(data, 8),
        ...opcode !== OPCODES.connect && { service: bytes[17] | bytes[18] << 8 },
        // The top bits of both extensions are about compression, which is never taken up.
        ...data.length >= CONNECT_BODY + 2 &&
          { timeout: 1000 * (data[15] | (data[16] & 0x3f) << 8) },
      };
    case OPCODES["connect-ack"]: {
      const refused = (bytes[19] & FLAGS.choke) !== 0;
      return {
        type: "connect-ack",
        yours: pair(15),
        mine: pair(17),
        ...data.length > 0 && { window: data[0] },
        ...data.length > 1 && !refused && { initialTtl: data[1] & 0x7f },
      };
    }
    case OPCODES.disconnect:
      return {
        type: "disconnect",
        yours: pair(15),
        ...bytes[17] === INCOMPLETE_MARK && { incomplete: true },
      };
    case OPCODES["disconnect-ack"]:
      return { type: "disconnect-ack", yours: pair(15) };
    case OPCODES.info:
      return { type: "info", yours: pair(15), ns: bytes[17], nr: bytes[18], data };
    case OPCODES["info-ack"]:
      return { type: "info-ack", yours: pair(15), nr: bytes[18] };
    case OPCODES.reset:
      // BPQ fills both places, and XRouter the second.
      return { type: "reset", mine: pair(bytes[17] || bytes[18] ? 17 : 15) };
    default:
      return { type: "unknown", opcode, data };
  }
}
