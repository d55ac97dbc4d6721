import { PID_TEXT } from "../../lib/ax25/frame/control.ts";
import { printable } from "../../lib/base/printable.ts";
import { Frame, type Matcher, type Packet, parseFilter } from "../../lib/mod.ts";
import { PID_ARP } from "../../lib/protocols/ip/arp.ts";
import { PID_IP } from "../../lib/protocols/ip/datagram.ts";
import { PID_NETROM } from "../../lib/protocols/netrom/fields.ts";

/** What can be hidden, with what it is. Each packet has one of the first two, and one of the rest. */
export const KINDS = {
  heard: "Frames that are heard",
  sent: "Frames that are sent",
  control: "Link control: SABM, UA, RR and the like",
  text: "Text on links",
  unproto: "Unproto text, beacons and APRS",
  netrom: "NET/ROM",
  ip: "IP and ARP",
  other: "Other protocols, bad frames and KISS",
} as const;

type Kind = keyof typeof KINDS;

const PROTOCOLS = new Map<number, Kind>([[PID_NETROM, "netrom"], [PID_IP, "ip"], [PID_ARP, "ip"]]);

function kindOf({ frame }: Packet): Kind {
  if (!(frame instanceof Frame)) return "other";
  if (frame.pid === undefined) return "control";
  if (frame.pid === PID_TEXT) return frame.type === "UI" ? "unproto" : "text";
  return PROTOCOLS.get(frame.pid) ?? "other";
}

/** Which packets the monitor shows. */
export class MonitorFilter {
  readonly hiddenPorts: Set<string> = new Set();
  readonly hiddenKinds: Set<string> = new Set();
  #expression = "";
  #matcher: Matcher | undefined;

  /** In the language of `--filter`, or empty. A mistake throws, and changes nothing. */
  set expression(text: string) {
    this.#matcher = text === "" ? undefined : parseFilter(text);
    this.#expression = text;
  }

  get summary(): string {
    const hidden = [...this.hiddenPorts, ...this.hiddenKinds].join(", ");
    const parts = [this.#expression, hidden && `without ${hidden}`];
    return printable(parts.filter(Boolean).join("; "));
  }

  passes(packet: Packet): boolean {
    const { frame, port, dir = "rx" } = packet;
    if (this.hiddenPorts.has(port) || this.hiddenKinds.has(kindOf(packet))) return false;
    if (this.hiddenKinds.has(dir === "tx" ? "sent" : "heard")) return false;
    return !this.#matcher ||
      frame instanceof Frame && this.#matcher(frame, { name: port, gateway: true }, dir);
  }
}
