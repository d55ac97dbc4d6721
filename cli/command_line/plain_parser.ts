import { type Command, flagsOf, type NamedFlag, type Request, valueOf } from "./command.ts";

/**
 * Reads the arguments of a command if they are right and plainly spelt, and otherwise gives nothing.
 * That spares most runs the loading of commander, which takes as long as starting Deno does.
 */
export function parsePlainly(command: Command, args: readonly string[]): Request | undefined {
  if (!command.run) return undefined;
  const known = flagsOf(command);
  const words: string[] = [];
  const given: [flag: NamedFlag, text?: string][] = [];
  for (let at = 0; at < args.length; at++) {
    const flag = known.find(({ names }) => names.includes(args[at]));
    if (isWord(args[at])) words.push(args[at]);
    else if (flag && !flag.value) given.push([flag]);
    else if (flag && isWord(args[at + 1])) given.push([flag, args[++at]]);
    else return undefined;
  }
  const operands = fillOperands(Object.keys(command.operands ?? {}), words);
  if (!operands) return undefined;

  const flags: Record<string, unknown> = {};
  for (const flag of known) if ("default" in flag) flags[flag.key] = flag.default;
  for (const [flag, text] of given) {
    flags[flag.key] = text === undefined ? !flag.default : valueOf(flag, text, flags[flag.key]);
  }
  return { command, operands, flags };
}

function isWord(arg: string | undefined): boolean {
  return arg !== undefined && !/^-./s.test(arg);
}

function fillOperands(names: string[], words: string[]): Request["operands"] | undefined {
  const takesRest = (name: string | undefined): boolean => name?.includes("...") ?? false;
  if (words.length < names.filter((name) => name.startsWith("<")).length) return undefined;
  if (words.length > names.length && !takesRest(names.at(-1))) return undefined;
  return names.map((name, at) => takesRest(name) ? words.slice(at) : words[at]);
}
