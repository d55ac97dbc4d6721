// Challenge and response, so that the sysop's password never goes on the air.
import { createHmac, randomBytes, scryptSync, timingSafeEqual } from "node:crypto";
import { toBytes } from "../../base/bytes.ts";
import type { Address } from "../../ax25/frame/address.ts";

/** Hex digits in a challenge and in an answer: too many to guess or to repeat, but easy to type. */
const DIGITS = 12;
const KEY_BYTES = 32;
const SCRYPT_COST = { N: 16_384, r: 8, p: 1 };

export const CHALLENGE = new RegExp(`^[0-9A-F]{${DIGITS}}$`, "i");

export function newChallenge(): string {
  return randomBytes(DIGITS / 2).toString("hex").toUpperCase();
}

/** scrypt slows down offline guessing. The node's callsign is the salt. */
export function sysopKey(password: string, node: Address): Uint8Array {
  return scryptSync(password.normalize("NFC"), `ax sysop ${node}`, KEY_BYTES, SCRYPT_COST);
}

export function answerTo(challenge: string, key: Uint8Array): string {
  return createHmac("sha256", key).update(challenge.toUpperCase()).digest("hex")
    .slice(0, DIGITS).toUpperCase();
}

export function isAnswer(answer: string, challenge: string, key: Uint8Array): boolean {
  return CHALLENGE.test(answer) &&
    timingSafeEqual(toBytes(answer.toUpperCase()), toBytes(answerTo(challenge, key)));
}
