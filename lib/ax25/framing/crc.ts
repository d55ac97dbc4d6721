function reflectedTable(polynomial: number): Uint16Array {
  return new Uint16Array(256).map((_, crc) => {
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? crc >> 1 ^ polynomial : crc >> 1;
    return crc;
  });
}

const X25 = reflectedTable(0x8408);
const ARC = reflectedTable(0xa001);

function reflected(table: Uint16Array, crc: number, bytes: Uint8Array): number {
  for (let i = 0; i < bytes.length; i++) crc = crc >> 8 ^ table[(crc ^ bytes[i]) & 0xff];
  return crc;
}

/** The frame check sequence of HDLC, which is CRC-16/X-25. */
export function fcs(bytes: Uint8Array): number {
  return reflected(X25, 0xffff, bytes) ^ 0xffff;
}

/** SMACK's CRC-16/ARC. `crc` is the result for the bytes before these. */
export function smackCrc(bytes: Uint8Array, crc: number = 0): number {
  return reflected(ARC, crc, bytes);
}

/** FlexNet's CRC, which shifts to the left with a table that is made for shifting to the right. */
export function flexnetCrc(bytes: Uint8Array, crc: number = 0xffff): number {
  for (const byte of bytes) crc = (crc << 8 ^ X25[crc >> 8 ^ byte] ^ 0x0f87) & 0xffff;
  return crc;
}
