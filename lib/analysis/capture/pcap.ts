/** What the readers and writers of pcap and pcapng share. */

export const PCAP_MICROSECONDS = 0xa1b2c3d4;
export const PCAP_NANOSECONDS = 0xa1b23c4d;
export const PCAPNG_BYTE_ORDER = 0x1a2b3c4d;

/** A packet is an AX.25 frame, or a KISS type byte and its payload. */
export const LINK = { ax25: 3, kiss: 202 } as const;

/** The types of pcapng's blocks. */
export const BLOCK = { section: 0x0a0d0d0a, interface: 1, simplePacket: 3, packet: 6 } as const;

/** The codes of pcapng's options. The first three belong to an interface, `flags` to a packet. */
export const OPTION = { name: 2, resolution: 9, timeOffset: 14, flags: 2 } as const;

/** The low two bits of a pcapng packet's flags. */
export const DIRECTIONS = [undefined, "rx", "tx", undefined] as const;

/** How many interfaces a pcapng section may have. */
export const MAX_INTERFACES = 1024;

/** pcapng's fields end on a multiple of four bytes. */
export function padded(length: number): number {
  return length + 3 & ~3;
}
