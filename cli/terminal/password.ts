import { UsageError } from "../../lib/base/errors.ts";
import { hashPassword, MAX_PASSWORD } from "../../lib/servers/common/passwords.ts";
import { standardInput } from "./input.ts";

const CTRL_C = "\x03";
const CTRL_D = "\x04";
const CTRL_U = "\x15";

type Ask = (question: string) => Promise<string>;

/** Asks for a password, or reads it from a pipe. */
export async function askPassword(): Promise<string> {
  if (!Deno.stdin.isTerminal()) return (await lines(false).next()).value ?? "";
  return await withoutEcho((ask) => ask("Password: "));
}

/** Asks for a new password, twice on a terminal, and gives its hash. */
export async function hashOfNewPassword(): Promise<string> {
  if (!Deno.stdin.isTerminal()) return hashPassword(await askPassword());
  return await withoutEcho(async (ask) => {
    const password = await ask("Password: ");
    const hash = await hashPassword(password);
    if (await ask("Again: ") === password) return hash;
    throw new UsageError("the two passwords differ; try again");
  });
}

/** Runs a dialogue with the terminal's echo off. */
async function withoutEcho(dialogue: (ask: Ask) => Promise<string>): Promise<string> {
  Deno.stdin.setRaw(true);
  try {
    const typed = lines(true);
    return await dialogue(async (question) => {
      Deno.stderr.writeSync(new TextEncoder().encode(question));
      const { value = "" } = await typed.next().finally(() => console.error());
      return value;
    });
  } finally {
    Deno.stdin.setRaw(false);
  }
}

/** The lines of standard input. One that is too long for a password is not read to its end. */
async function* lines(edited: boolean): AsyncGenerator<string, undefined> {
  const decoder = new TextDecoder();
  let line: string[] = [];
  for await (const bytes of standardInput()) {
    for (const key of decoder.decode(bytes, { stream: true })) {
      if (key === "\r" || key === "\n" || line.length > MAX_PASSWORD) yield line.splice(0).join("");
      else if (edited && (key === CTRL_C || key === CTRL_D)) throw new UsageError("cancelled");
      else if (edited && (key === "\b" || key === "\x7f")) line.pop();
      else if (edited && key === CTRL_U) line = [];
      else if (key >= " " && key !== "\ufffd") line.push(key);
      else throw new UsageError("a password is UTF-8 text with no control characters");
    }
  }
  yield line.join("");
}
