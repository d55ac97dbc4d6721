import { UsageError } from "../../base/errors.ts";
import { wordsOf } from "../../base/schema.ts";
import { Address } from "../../ax25/frame/address.ts";
import { formatTarget, parseTarget } from "../../station/target.ts";
import { CODE, type Reply } from "./protocol.ts";
import { CHANNELS, MAX_PENDING, type Tnc } from "./tnc.ts";

/** `G` on this channel asks which channels have something waiting. */
const EXTENDED_POLL = 255;
/** The firmware counts its memory in buffers of this many bytes. */
const BUFFER_SIZE = 32;
const MAX_MONITORED_CALLS = 8;
const LINK_STATES = { calling: 1, ending: 3, connected: 4 };

export const OK: Reply = { code: CODE.ok };
export const BUSY: Reply = failure("TNC BUSY - LINE IGNORED");
export const NO_CHANNEL: Reply = failure("INVALID CHANNEL NUMBER");
const NOT_CONNECTED = text("CHANNEL NOT CONNECTED");
const BAD_VALUE = failure("INVALID VALUE");

/** Hosts set these and read them back. Only `E` and `U` have an effect: the radio is shared. */
const PARAMETERS: Readonly<Record<string, string>> = Object.fromEntries(
  "A1 B0 E1 F500 H0 K0 N10 O4 P63 R0 S0 T30 U0 W10 X1 Z0".split(" ")
    .map((each) => [each[0], each.slice(1)]),
);

/** A `UsageError` is answered with INVALID CALLSIGN. */
type Command = (tnc: Tnc, number: number, argument: string) => Reply;

const COMMANDS: Readonly<Record<string, Command>> = {
  G: (tnc, number, which): Reply =>
    tnc.channels.get(number)?.take(which === "" ? undefined : which === "0" ? "data" : "status") ??
      OK,

  C(tnc, number, argument): Reply {
    const channel = tnc.channel(number);
    if (argument === "") {
      if (channel.target) return text(formatTarget(channel.target, "via", " "));
      return number === 0 ? text("CQ") : NOT_CONNECTED;
    }
    const [target, from] = [parseTarget(argument), tnc.callOf(number)];
    if (number === 0) return (channel.target = target, OK);
    if (channel.link) return failure("CHANNEL ALREADY CONNECTED");
    if (!from) return failure("NO SOURCE CALLSIGN");
    if (channel.isFull) return BUSY;
    const isTaken = [...tnc.channels].some(([other, { link, target: theirs }]) =>
      link && theirs?.name === target.name && theirs.port === target.port &&
      (link.connection?.local ?? tnc.callOf(other))?.equals(from)
    );
    if (isTaken) return failure("STATION ALREADY CONNECTED");
    tnc.call(number, from, target);
    return OK;
  },

  D(tnc, number): Reply {
    const { link } = tnc.channel(number);
    link?.hangUp();
    return link ? OK : NOT_CONNECTED;
  },

  I(tnc, number, argument): Reply {
    if (argument === "") return text(`${tnc.callOf(number) ?? ""}`);
    if (tnc.channel(number).link) return failure("NOT WHILE CONNECTED");
    tnc.setCall(number, Address.parse(argument));
    return OK;
  },

  JHOST({ parser }, _, argument): Reply {
    if (argument === "") return text(`${Number(parser.isHostMode)}`);
    parser.isHostMode = argument !== "0";
    return OK;
  },

  L(tnc, number): Reply {
    const { counts, link } = tnc.channel(number);
    if (number === 0) return text(counts.join(" "));
    const outstanding = link?.outstanding ?? 0;
    const inFlight = Math.min(outstanding, link?.connection?.stats.link?.window ?? 0);
    const state = link ? LINK_STATES[link.state] : 0;
    return text([...counts, outstanding - inFlight, inFlight, 0, state].join(" "));
  },

  M(tnc, _, argument): Reply {
    if (argument === "") {
      const { letters, sign = "", calls } = tnc.monitoring;
      return text(`${letters || "N"} ${sign}${calls.join(" ")}`.trim());
    }
    const [, letters, sign, list = ""] = /^([NIUSC ]*)(?:([+-])(.*))?$/i.exec(argument) ?? [];
    const calls = wordsOf(list).map((call) => Address.parse(call));
    if (letters === undefined || calls.length > MAX_MONITORED_CALLS) return BAD_VALUE;
    const chosen = letters === "" ? tnc.monitoring.letters : letters.toUpperCase();
    tnc.monitoring = { letters: chosen.replace(/.*N| /g, ""), sign, calls };
    return OK;
  },

  QRES(tnc): Reply {
    tnc.links.forEach((link) => link.abandon());
    tnc.parameters.clear();
    tnc.parser.isHostMode = false;
    return OK;
  },

  V: (): Reply => text("ax WA8DED emulation"),

  Y(tnc, _, argument): Reply {
    if (argument === "") return text(`${tnc.limit} (${tnc.links.length})`);
    if (!/^\d+$/.test(argument) || Number(argument) > CHANNELS) return BAD_VALUE;
    tnc.limit = Number(argument);
    return OK;
  },

  "@B"({ links }): Reply {
    const fullest = Math.max(0, ...links.map(({ pending }) => pending));
    return text(`${Math.floor((MAX_PENDING - fullest) / BUFFER_SIZE)}`);
  },
};

export function runCommand(tnc: Tnc, number: number, line: string): Reply {
  const [, word, rest] = /^(JHOST|QRES|@[AT]\d|[@%][A-Z]|.?)(.*)$/is.exec(line.trimStart()) ?? [];
  const [name, argument] = [word.toUpperCase(), rest.trim()];
  if (number === EXTENDED_POLL && name === "G") return extendedPoll(tnc);
  if (number > CHANNELS) return NO_CHANNEL;
  try {
    return COMMANDS[name]?.(tnc, number, argument) ?? parameter(tnc, name, argument);
  } catch (error) {
    if (error instanceof UsageError) return failure("INVALID CALLSIGN");
    throw error;
  }
}

function extendedPoll({ channels }: Tnc): Reply {
  const waiting = [...channels].flatMap(([number, { isEmpty }]) => isEmpty ? [] : number + 1);
  return text(String.fromCharCode(...waiting.sort((a, b) => a - b)));
}

function parameter({ parameters }: Tnc, name: string, value: string): Reply {
  const initial = /^[@%]./.test(name) ? "0" : PARAMETERS[name];
  if (initial === undefined) {
    return failure(`INVALID COMMAND${/^[!-~]$/.test(name) ? `: ${name}` : ""}`);
  }
  if (value === "") return text(parameters.get(name) ?? initial);
  parameters.set(name, value);
  return OK;
}

function text(body: string): Reply {
  return { code: CODE.text, body };
}

function failure(body: string): Reply {
  return { code: CODE.failure, body };
}
