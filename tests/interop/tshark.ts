import assert from "node:assert/strict";
import { Address } from "../../lib/ax25/frame/address.ts";
import { run } from "../support/command.ts";

/** The named fields of each packet in a capture, as tshark reads them. */
export async function tsharkFields(capture: Uint8Array, fields: string[]) {
  const args = ["-r", "-", "-T", "fields", ...fields.flatMap((field) => ["-e", field])];
  const { code, stdout, stderr } = await run("tshark", args, { input: capture });
  assert.equal(code, 0, stderr);
  return stdout.split("\n").slice(0, -1).map((line) => line.split("\t"));
}

/** The spelling of an address that tshark prints as its seven bytes. */
export function spelling(field: string) {
  const bytes = Uint8Array.fromHex(field.replaceAll(":", "")).map((byte) => byte >> 1);
  return `${
    Address.lenient(String.fromCharCode(...bytes.subarray(0, 6)).trimEnd(), bytes[6] & 15)
  }`;
}
