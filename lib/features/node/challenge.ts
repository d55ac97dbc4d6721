// How a sysop proves to know the password, which itself never goes on the air.
import { createHmac, randomBytes, scryptSync, timingSafeEqual } from "node:crypto";
import { toBytes } from "../../base/bytes.ts";
import type { Address } from "../../ax25/frame/address.ts";

/** Of a challenge and of an answer: too many to guess or to meet again, and few enough to type. */
const DIGITS = 12;
const KEY_BYTES = 32;
const COST = { N: 16_384, r: 8, p: 1 };

export const CHALLENGE = new RegExp(`^[0-9A-F]{${DIGITS}}$`, "i");

export function newChallenge(): string {
  return randomBytes(DIGITS / 2).toString("hex").toUpperCase();
}

/** The key is slow to make, to hinder a listener who guesses, and is good for one node alone. */
export function sysopKey(password: string, node: Address): Uint8Array {
  return scryptSync(password.normalize("NFC"), `ax sysop ${node}`, KEY_BYTES, COST);
}

export function answerTo(challenge: string, key: Uint8Array): string {
  return createHmac("sha256", key).update(challenge.toUpperCase()).digest("hex")
    .slice(0, DIGITS).toUpperCase();
}

export function isAnswer(answer: string, challenge: string, key: Uint8Array): boolean {
  return CHALLENGE.test(answer) &&
    timingSafeEqual(toBytes(answer.toUpperCase()), toBytes(answerTo(challenge, key)));
}
