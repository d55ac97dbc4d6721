import { suggest } from "../../base/spelling.ts";
import type { Block, Directive } from "./directive.ts";
import { TRANSLATED } from "./table.ts";

export const NO_IP_STACK =
  "ax has no IP stack of its own. Its ip key puts the host itself on the air, and with it all " +
  "the host's servers, so add that by hand: see docs/ip.md";
const NO_CONSOLE = "ax console is a command of its own, which the station file does not set up";
const NO_RIG = "ax does not control radios";

/** The directives that ax knows and does not translate, by the reason. */
const REASONS: Readonly<Record<string, string>> = {
  [NO_CONSOLE]: "NUMCONSOLES ROWS COLS BOOTWIN BELL AUDIODEVICE CONSOLECALL MMASK MPORTS REVIEW",
  [NO_RIG]: "RADIO HAMLIBPORT RIGSRVPORT CTRLADDR",
  [NO_IP_STACK]: "IPADDRESS NETMASK DHCP DYNDNS DNS DOMAIN DCACHE HOSTNAME MAXARP MAXTCP IPENCAP " +
    "IPIP IPTTL IPUDPPORT SYNCACHELIFE SYNCACHESIZE ETHADDR",
  "ax reports to no map; put this in the node's info, or in an APRS beacon":
    "QTH LOCATOR LATITUDE LONGITUDE ALTITUDE HAAT CONTACT MAPCOMMENT MAPSERVADDR MAPSERVPORT " +
    "FREQUENCY",
  "ax speaks only English": "DEFAULTLANG CONSOLELANG",
  "ax sizes frames by paclen alone": "MTU",
  "ax has no such server": "FTPPORT RLOGINPORT SOCKSPORT TELPROXYPORT POP3PORT MQTTPORT",
  "ax's HTTP server is its dashboard, and serves no files": "HTTPROOT",
  "ax publishes under other topics, so set up its mqtt key by hand: see docs/mqtt.md":
    "MQTTSERVADDR MQTTSERVPORT",
  "the iGate's server and rules are not in this file: see docs/igate.md": "IGATE APRSCALL APRSPATH",
  "ax's mailbox keeps local mail, and forwards none": "PMSTYPE PMSHADDR KILONFWD",
  "ax's chat is not linked to others, and keeps no log": "CHATLINKS CHATLOG",
  "an app has one address, so it takes no direct calls on this port":
    "PMSCALL PMSALIAS CHATCALL CHATALIAS",
  "ax has no blog, wall, weather or DX list":
    "BLOGFLAGS WALLFLAGS WXFILE WXMAXAGE WXMAXRECS DXFLAGS",
  "ax's node has no such setting": "COMMAND ENABLE_LINKED HIDENODES SORTBYCALL APPLFLAGS",
  "ax's NET/ROM has no such setting": "QUALADJUST MAXROUTES L4T3 L3RTTINTERVAL INPBCINTERVAL PROXY",
  "ax does not bar users in transit; a port's exclude bars them from this node":
    "L3EXCLUDE L3BUDLEVEL BLEVEL",
  "ax limits links for each port, with users": "MAXLINKS",
  "ax leaves this to the TNC or modem": "CWID FEC SOFTDCD INTERLOCK INITSTR",
  "each program chooses this for itself": "UNPROTO CHANNELS",
};

const REASON_OF = new Map(
  Object.entries(REASONS).flatMap(([reason, list]) => list.split(" ").map((key) => [key, reason])),
);

/** Why a line that no setting took, and that has no reason of its own, was not translated. */
export function reasonFor({ keyword }: Directive, { kind, reason }: Block): string {
  if (reason) return reason;
  if (kind === "CONSOLE" || keyword.endsWith("COLOR")) return NO_CONSOLE;
  if (kind === "RADIO") return NO_RIG;
  const homes = TRANSLATED.filter(([, keywords]) => keywords.split(" ").includes(keyword))
    .flatMap(([blocks]) => blocks.split(" "));
  if (homes.includes(kind) || keyword === kind) {
    return "it has no effect, given the other settings and what was left out";
  }
  const known = REASON_OF.get(keyword);
  if (known) return known;
  if (homes[0] === "GLOBAL") return "it belongs outside the blocks";
  if (homes.length > 0) return `it belongs between ${homes[0]} and END${homes[0]}`;
  if (keyword === "") return "it is not of the form KEYWORD=value";
  if (keyword.startsWith("END")) return "no such block is open";
  const keywords = [...TRANSLATED.flatMap(([, each]) => each.split(" ")), ...REASON_OF.keys()];
  const hint = /did you mean.*/.exec(suggest(keyword, keywords));
  return `ax does not know this directive${hint ? `; ${hint[0]}` : ""}`;
}
