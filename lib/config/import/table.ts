// What each of XRouter's directives becomes. A test keeps docs/xrouter.md in step with this.
import * as read from "./values.ts";

/** How one directive becomes one setting. */
interface Rule {
  readonly key: string;
  readonly read: (text: string) => unknown;
  /** XRouter's default, given where ax's differs in a way that other stations would notice. */
  readonly initial?: string;
  /** Used if a restriction has an invalid value, since dropping it would let more through. */
  readonly strictest?: string;
  /** Whether a value outside the blocks applies to every port. */
  readonly inherited?: true;
}

export type Rules = Readonly<Record<string, Rule>>;

/** With 0, both programs choose for themselves. */
const paclen = (text: string): number | undefined => read.number(text) || undefined;

export const LINK_RULES: Rules = {
  RFBAUDS: { key: "bitrate", read: read.number },
  PACLEN: { key: "paclen", read: paclen, inherited: true },
  MAXFRAME: { key: "window", read: read.number },
  FRACK: { key: "t1", read: read.milliseconds },
  RESPTIME: { key: "t2", read: read.milliseconds },
  RETRIES: { key: "retries", read: read.number },
  T3: { key: "t3", read: read.seconds, inherited: true },
  IDLETIME: { key: "idle", read: read.seconds, inherited: true },
  PORTCALL: { key: "call", read: read.call },
  PORTALIAS: { key: "aliases", read: read.calls },
  USERS: { key: "users", read: read.between(0, 100_000), strictest: "0" },
  SESSLIMIT: { key: "peruser", read: read.between(1, 100_000), strictest: "1" },
  SYSOP: { key: "sysop", read: read.isOn },
  MHEARD: { key: "heardsize", read: read.number },
  MHFLAGS: { key: "heard", read: read.bits("direct", "digipeaters", "repeated") },
};

export const KISS_RULES: Rules = {
  TXDELAY: { key: "txdelay", read: read.milliseconds, initial: "300" },
  PERSIST: { key: "persist", read: read.number, initial: "64" },
  SLOTTIME: { key: "slottime", read: read.milliseconds, initial: "100" },
  TXTAIL: { key: "txtail", read: read.milliseconds, initial: "100" },
  FULLDUP: { key: "duplex", read: read.isOn },
};

const interval = (text: string): string => read.minutes(`${read.between(0, 1440)(text)}`);

/** For a port that has a quality. */
export const ROUTING_RULES: Rules = {
  MINQUAL: { key: "minquality", read: read.number, inherited: true },
  MINTXQUAL: { key: "mintxquality", read: read.between(0, 255), strictest: "255" },
  NODESINTERVAL: {
    key: "nodesinterval",
    read: interval,
    initial: "60",
    strictest: "0",
    inherited: true,
  },
  MAXTT: { key: "maxtriptime", read: read.time(10), inherited: true },
  MAXHOPS: { key: "maxhops", read: read.number, inherited: true },
};

export const NETROM_RULES: Rules = {
  L3TTL: { key: "ttl", read: read.number },
  OBSINIT: { key: "obsinit", read: read.between(1, 255), initial: "5" },
  OBSMIN: { key: "obsmin", read: read.between(0, 255), initial: "3" },
  MAXNODES: { key: "maxnodes", read: read.number, initial: "200" },
  MAXCIRCUITS: { key: "maxcircuits", read: read.number },
  L4WINDOW: { key: "window", read: read.number },
  L4TIMEOUT: { key: "timeout", read: read.seconds },
  L4RETRIES: { key: "retries", read: read.number },
  L4DELAY: { key: "ackdelay", read: read.seconds },
};

export const NODE_RULES: Rules = {
  INFOMSG: { key: "info", read: String },
  INFOTEXT: { key: "info", read: String },
  MAXSESSIONS: { key: "users", read: read.between(1, 10_000) },
  SESSLIMIT: { key: "peruser", read: (text) => Math.min(read.number(text), 10_000) },
};

/** A TCP service: the server that gives it, and that server's own settings. */
export const SERVICES: Readonly<Record<string, { server: string; app?: string; raw?: true }>> = {
  TELNETPORT: { server: "telnet" },
  CHATPORT: { server: "telnet", app: "chat" },
  TTYLINKPORT: { server: "telnet", app: "ttylink" },
  ECHOPORT: { server: "plain", app: "echo", raw: true },
  DISCARDPORT: { server: "plain", app: "discard" },
  FINGERPORT: { server: "plain", app: "info" },
  AGWPORT: { server: "agw" },
  RHPPORT: { server: "rhp" },
  APRSPORT: { server: "aprs" },
  HTTPPORT: { server: "http" },
};

/** Where a directive stands, its keywords, and what they become. */
type Row = readonly [block: string, keywords: string, setting: string];

function rows(block: string, rules: Rules, place = ""): Row[] {
  return Object.entries(rules).map(([keyword, { key, inherited }]) => [
    inherited ? `${block} GLOBAL` : block,
    keyword,
    `\`${key}\`${place}`,
  ]);
}

/** Every directive that is translated. Those without a rule have code of their own. */
export const TRANSLATED: readonly Row[] = [
  ["GLOBAL", "NODECALL", "`call`"],
  ["GLOBAL", "NODEALIAS", "`alias`, under `netrom` if it is no AX.25 address"],
  ["GLOBAL", "LOG", "`log`"],
  ["GLOBAL", "IDINTERVAL", "`every` of the `beacons`"],
  ...rows("GLOBAL", NODE_RULES, " of the node"),
  ...rows("GLOBAL", NETROM_RULES, " under `netrom`"),
  ["GLOBAL", "ROUTES", "`neighbours` under `netrom`"],
  ["GLOBAL", "PMSCALL PMSALIAS PMSQUAL", "`call`, `alias` and `quality` of a mailbox named pms"],
  ["GLOBAL", "CHATCALL CHATALIAS CHATQUAL", "`call`, `alias` and `quality` of a chat app"],
  ["GLOBAL", "UITRACE UIFLOOD", "`traced` and `untraced` under `digi`"],
  ...Object.entries(SERVICES).map(([keyword, { server, app }]): Row => [
    "GLOBAL",
    keyword,
    `\`${server}\` under \`listen\`${app ? `, with the ${app} app` : ""}`,
  ]),
  ["INTERFACE", "TYPE COM IOADDR INTNUM", "`url` of its ports, or a listener's `address`"],
  ["INTERFACE", "PROTOCOL", "`framing`, or a `tnc2`, `wa8ded` or `telnet` listener"],
  ["INTERFACE", "ID", "The device of an EXTERNAL interface, and otherwise a comment"],
  ["INTERFACE", "SPEED FLOW", "`baud` and `flow`"],
  ["INTERFACE", "KISSOPTIONS", "`polled`, `checksum`, `ackmode`, `slave` and `parameters`"],
  ["INTERFACE", "CONFIG", "`password` for AGW, and `partners` for AXTCP"],
  ["INTERFACE", "APPLNUM", "`call` of a `wa8ded` listener, from that APPL block"],
  ["PORT", "INTERFACENUM IPLINK UDPREMOTE UDPLOCAL", "`url` and `local`"],
  ["PORT", "ID CHANNEL", "`description` and `channel`"],
  ...rows("PORT", KISS_RULES),
  ...rows("PORT", LINK_RULES),
  ["PORT", "CFLAGS", "`incoming`, `outgoing` and `inp3`"],
  ["PORT", "VALIDCALLS", "`permit`, and a `filter` on what is repeated or piped"],
  ["PORT GLOBAL", "EXCLUDE", "`exclude`"],
  ["PORT", "TXPORT", "`txport`"],
  ["PORT GLOBAL", "CTEXT CTFLAGS", "`greeting` or `greetingfile`, and `greet`"],
  ["PORT GLOBAL", "IDTEXT", "`text` of the `beacons`"],
  ["PORT", "IDPATH", "`to` and `via` of the `beacons`"],
  ["PORT", "QUALITY", "`quality`"],
  ...rows("PORT", ROUTING_RULES),
  ["PORT", "DIGIFLAG", "`ports`, `filter`, `aliases` and `wide` under `digi`"],
  ["PORT", "DIGIPORT PORTALIAS2", "`routes` and `aliases` under `digi`"],
  ["PORT", "PIPE PIPEFLAG", "`pipes`, with `filter`, `own` and `twoway`"],
  ["PORT", "BCAST BCFROM", "`pipes`, with `broadcast` and `filter`"],
  ["PORT", "APPLMASK", "`ports` of each app"],
  ["APPL", "APPLTYPE", "`to` of a bridge app"],
  ["APPL", "APPLNAME APPLCALL APPLALIAS", "`name`, `call` and `alias` of that app"],
  ["APPL GLOBAL", "APPLQUAL", "`quality` of that app"],
];
