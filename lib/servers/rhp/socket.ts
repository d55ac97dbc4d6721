import type { Address } from "../../ax25/frame/address.ts";
import type { HostedLink } from "../hosting/hosted_link.ts";
import type { Target } from "../hosting/target.ts";
import { type Message, RhpError, STATUS, textOf } from "./protocol.ts";

const MODES = ["stream", "dgram", "trace", "seqpkt", "custom", "semiraw", "raw"];
const FAMILIES = ["ax25", "netrom", "inet", "unix"];
const SUPPORTED = ["ax25 stream", "ax25 dgram", "ax25 trace", "netrom stream"];

/** What a client's handle stands for. */
export class Socket {
  readonly handle: number;
  readonly family: string;
  readonly mode: string;
  local: Address | undefined;
  /** The name of the port that it is bound to. Without one it hears all. */
  port: string | undefined;
  /** Where a datagram goes by default. */
  remote: Target | undefined;
  traceFlags = 0;
  isListening = false;
  /** It stays after the link's end, for a stream is used once. */
  link: HostedLink | undefined;
  isBusy = false;
  hasEnded = false;

  constructor(handle: number, { pfam, mode }: Message) {
    this.handle = handle;
    this.family = textOf(pfam, "Bad or missing family")?.toLowerCase() ?? "";
    if (!FAMILIES.includes(this.family)) throw new RhpError("Bad or missing family");
    this.mode = textOf(mode, "Bad or missing mode")?.toLowerCase() ?? "";
    if (!MODES.includes(this.mode)) throw new RhpError("Bad or missing mode");
    if (!SUPPORTED.includes(`${this.family} ${this.mode}`)) {
      throw new RhpError("Operation not supported");
    }
  }

  get status(): number {
    if (this.isListening) return STATUS.mayAccept;
    if (this.link?.state !== "connected") return 0;
    return STATUS.connected | (this.isBusy ? STATUS.busy : 0);
  }

  hears(port: string): boolean {
    return (this.port ?? port) === port;
  }
}
