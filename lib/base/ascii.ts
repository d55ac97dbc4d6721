// The ASCII codes that terminals and TNCs act on.
export const SOH = 0x01;
export const BACKSPACE = 0x08;
export const LF = 0x0a;
export const CR = 0x0d;
export const NAK = 0x15;
export const CAN = 0x18;
export const ESC = 0x1b;
export const SPACE = 0x20;
export const DEL = 0x7f;
