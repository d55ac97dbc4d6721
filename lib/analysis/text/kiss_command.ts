import { KISS, KISS_EXIT, KISS_TIME_UNIT, type KissCommand } from "../../ax25/framing/kiss.ts";

const NAMES: ReadonlyMap<number, string> = new Map(
  Object.entries(KISS).map(([name, command]) => [command, name]),
);

/** A KISS command in words, and whether they cover its payload. */
export function describeCommand({ type, payload }: KissCommand): [words: string, whole: boolean] {
  if (type === KISS_EXIT) return ["exit", false];
  const command = type & 15;
  const name = NAMES.get(command) ?? `command ${command}`;
  if (command > KISS.duplex || payload.length !== 1) return [name, false];
  const [value] = payload;
  if (command === KISS.duplex) return [`${name} ${value ? "full" : "half"}`, true];
  return [
    command === KISS.persist ? `${name} ${value}` : `${name} ${value * KISS_TIME_UNIT}ms`,
    true,
  ];
}
