#!/usr/bin/env -S deno run -A --v8-flags=--max-semi-space-size=8,--heap-growing-percent=30
import { UsageError } from "../lib/base/errors.ts";
import type { Request } from "./command_line/command.ts";
import { parsePlainly } from "./command_line/plain_parser.ts";
import { flushLiveOutput } from "./common/live_output.ts";
import { report } from "./common/messages.ts";
import { loadProgram, SUBCOMMANDS } from "./program.ts";

async function parse(args: string[]): Promise<Request | number> {
  const [name, ...rest] = args;
  const known = Object.hasOwn(SUBCOMMANDS, name);
  const plain = known && parsePlainly(await SUBCOMMANDS[name](), rest);
  if (plain) return plain;
  const { parseFully } = await import("./command_line/full_parser.ts");
  return parseFully(await loadProgram(known ? [name] : undefined), args);
}

async function main(args: string[]): Promise<void> {
  const request = await parse(args);
  if (typeof request === "number") Deno.exitCode = request;
  else await Reflect.apply(request.command.run!, undefined, [...request.operands, request.flags]);
}

try {
  await main(Deno.args).finally(flushLiveOutput);
} catch (error) {
  report(error);
  Deno.exitCode = error instanceof UsageError ? 2 : 1;
}
// A read of standard input that is still waiting would keep the process alive.
Deno.exit();
