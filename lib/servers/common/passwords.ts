import { Buffer } from "node:buffer";
import { randomBytes, scrypt, timingSafeEqual } from "node:crypto";
import { UsageError } from "../../base/errors.ts";
import { parseHash } from "./password_hash.ts";

/** The longest password in bytes, which is the most that an AGW login can carry. */
export const MAX_PASSWORD = 254;

const SALT_LENGTH = 16;
const KEY_LENGTH = 32;
/** The cost is scrypt's N as a power of two. This one takes 16 MiB, which any small board has. */
const COST = 14;
const MAX_MEMORY = 160 * 1024 * 1024;

/** Takes as long to check as any hash, and no known password matches it. */
export const DECOY_HASH: string = `scrypt.${COST}.${"A".repeat(22)}.${"A".repeat(43)}`;

/** Gives `scrypt.COST.SALT.KEY`, with a fresh salt. */
export async function hashPassword(password: string): Promise<string> {
  if (password === "" || Buffer.byteLength(password) > MAX_PASSWORD) {
    throw new UsageError(`a password has from 1 to ${MAX_PASSWORD} bytes`);
  }
  const salt = randomBytes(SALT_LENGTH);
  const key = await derive(password, salt, COST);
  return `scrypt.${COST}.${salt.toString("base64url")}.${key.toString("base64url")}`;
}

/** Compares in constant time. */
export async function matchesHash(password: string, hash: string): Promise<boolean> {
  const [, cost, salt, key] = parseHash(hash).split(".");
  const found = await derive(password, Buffer.from(salt, "base64url"), Number(cost));
  return timingSafeEqual(found, Buffer.from(key, "base64url"));
}

function derive(password: string, salt: Uint8Array, cost: number): Promise<Buffer> {
  const options = { N: 2 ** cost, r: 8, p: 1, maxmem: MAX_MEMORY };
  return new Promise((resolve, reject) =>
    scrypt(password.normalize(), salt, KEY_LENGTH, options, (error, key) => {
      if (error) reject(error);
      else resolve(key);
    })
  );
}
