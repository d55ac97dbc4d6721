// Separate from passwords.ts, so that checking a station file does not load node:crypto.
import { UsageError } from "../../base/errors.ts";

/** `scrypt.COST.SALT.KEY`, in which no character needs quotes in YAML or in a shell. */
const HASH = /^scrypt\.1[4-7]\.[\w-]{22}\.[\w-]{43}$/;

/** Checks the form of a hash. The error does not quote it, since it may be a password. */
export function parseHash(text: string): string {
  if (HASH.test(text)) return text;
  throw new UsageError("must be a password's hash; ax config password makes one");
}
