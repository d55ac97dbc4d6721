import { UsageError } from "../../base/errors.ts";
import { Address } from "../../ax25/frame/address.ts";
import { formatTarget, parseTarget } from "../../station/target.ts";
import { STREAMS } from "./keyboard.ts";
import { expand, Parameters } from "./parameters.ts";
import type { Tnc } from "./tnc.ts";

export const SIGN_ON = "ax TNC2 emulation";

/** Returns the answer, if any. A `UsageError` is answered with `?call`. */
type Command = (tnc: Tnc, argument: string) => string | void;

const COMMANDS: Readonly<Record<string, Command>> = {
  Connect(tnc, argument): string | void {
    if (argument === "" || tnc.streams[tnc.stream]) return linkState(tnc, tnc.stream);
    if (!tnc.mycall) return "?need MYCALL";
    tnc.call(tnc.mycall, parseTarget(argument));
  },
  CONVers: (tnc): void => tnc.enter("converse"),
  K: (tnc): void => tnc.enter("converse"),
  Trans: (tnc): void => tnc.enter("transparent"),
  Disconnect(tnc): string | void {
    const stream = tnc.streams[tnc.stream];
    return stream ? stream.link.hangUp() : linkState(tnc, tnc.stream);
  },
  CStatus: (tnc): string =>
    [...STREAMS].map((letter, stream) => `${letter} stream - ${linkState(tnc, stream)}`).join("\r"),
  MYcall(tnc, argument): string {
    const before = tnc.mycall ?? "NOCALL";
    if (argument === "") return `MYCALL ${before}`;
    tnc.answerAs(Address.parse(argument));
    return `MYCALL was ${before}`;
  },
  Unproto(tnc, argument): string {
    const before = formatTarget(tnc.unproto, "VIA", ",");
    if (argument === "") return `UNPROTO ${before}`;
    tnc.unproto = parseTarget(argument);
    return `UNPROTO was ${before}`;
  },
  DISPlay: (tnc): string =>
    Parameters.names.toSorted().map((name) => setting(tnc, name, "")).join("\r"),
  Version: (): string => SIGN_ON,
  RESTART: (): string => SIGN_ON,
  RESET(tnc): string {
    tnc.parameters.reset();
    return SIGN_ON;
  },
};

const NAMES = [...Object.keys(COMMANDS), ...Parameters.names];

/** Runs a line that was typed in command mode, and gives the answer. */
export function runCommand(tnc: Tnc, line: string): string | undefined {
  const [, word, argument] = /^(\S*)\s*(.*)$/s.exec(line.trim()) ?? [];
  if (word === "") return undefined;
  const name = expand(word, NAMES);
  if (name === undefined) return "?EH";
  const command = Object.hasOwn(COMMANDS, name) && COMMANDS[name];
  try {
    return command ? command(tnc, argument) ?? undefined : setting(tnc, name, argument);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return command ? "?call" : error.message;
  }
}

function setting({ parameters }: Tnc, name: string, value: string): string {
  const before = parameters.text(name);
  if (value === "") return `${name.toUpperCase()} ${before}`;
  parameters.set(name, value);
  return `${name.toUpperCase()} was ${before}`;
}

function linkState({ streams }: Tnc, number: number): string {
  const stream = streams[number];
  const state = !stream ? "DISCONNECTED" : {
    calling: "CONNECT in progress",
    connected: `CONNECTED to ${formatTarget(stream.target, "VIA", ",")}`,
    ending: "DISCONNECT in progress",
  }[stream.link.state];
  return `Link state is: ${state}`;
}
