import { UsageError } from "../../lib/base/errors.ts";
import { printable } from "../../lib/base/printable.ts";
import { Address } from "../../lib/ax25/frame/address.ts";
import { answerTo, CHALLENGE, sysopKey } from "../../lib/features/node/challenge.ts";
import { parseSysopPassword } from "../../lib/features/node/descriptor.ts";
import type { Command } from "../command_line/command.ts";
import { askPassword } from "../terminal/password.ts";

export const command: Command = {
  description: "work out the answer to a node's SYSOP challenge, from its password",
  operands: {
    "<node>": "the node's callsign, as its challenge gives it",
    "<challenge>": "the challenge's 12 digits and letters",
  },
  examples: {
    "Be asked for the password": "ax sysop N0CALL-1 3FA90C51B7E2",
    "Take it from a file": "ax sysop N0CALL-1 3FA90C51B7E2 < password.txt",
  },
  run: sysop,
};

async function sysop(node: string, challenge: string): Promise<void> {
  const call = Address.parse(node);
  if (!CHALLENGE.test(challenge)) {
    throw new UsageError(
      `"${printable(challenge)}" is no challenge; send SYSOP to the node for one`,
    );
  }
  const key = sysopKey(parseSysopPassword(await askPassword()), call);
  console.log(`SYSOP ${answerTo(challenge, key)}`);
}
