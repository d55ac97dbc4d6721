import type { Connection } from "../../ax25/connection/connection.ts";
import type { Address } from "../../ax25/frame/address.ts";
import { ADDRESS_LENGTH } from "../../ax25/frame/address_field.ts";
import { isSType, PID_NAMES, PID_TEXT } from "../../ax25/frame/control.ts";
import { encodeFrame } from "../../ax25/frame/encode.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import type { Direction } from "../../ax25/frame/matchers.ts";
import { messageOf } from "../../base/errors.ts";
import { toByteString } from "../../base/text_encoding.ts";
import type { Client } from "../../net/listening/client.ts";
import type { ServerContext } from "../common/server.ts";
import { Answering } from "../hosting/answering.ts";
import { complainer } from "../hosting/complaints.ts";
import { HostedLink, type Open } from "../hosting/hosted_link.ts";
import type { Target } from "../../station/target.ts";
import { type Message, RhpError, STATUS, textOf, TRACE } from "./protocol.ts";

const MAX_SOCKETS = 256;
/** The most data in one `recv`. */
const MAX_DATA = 1024;
const MODES = ["stream", "dgram", "trace", "seqpkt", "custom", "semiraw", "raw"];
const FAMILIES = ["ax25", "netrom", "inet", "unix"];
const SUPPORTED = ["ax25 stream", "ax25 dgram", "ax25 trace", "netrom stream"];
/** Where XRouter's names differ from AX.25's. */
const TYPE_NAMES: Readonly<Record<string, string>> = { SABM: "C", DISC: "D", U: "?" };

/** A stream with this many bytes undelivered reports that it is busy. */
const BUSY_AT = 16 * 1024;
const MAX_UNDELIVERED = 128 * 1024;

/** One client's sockets. Handles are per client, so none can reach another's. */
export class Session {
  readonly client: Client;
  readonly context: ServerContext;
  readonly complain: (problem: string) => void;

  readonly #send: (message: Message) => void;
  readonly #sockets = new Map<unknown, Socket>();
  /** These include the links of closed sockets, while they deliver their last data. */
  readonly #links = new Set<HostedLink>();
  readonly #answering: Answering;
  #lastHandle = 0;
  #seqno = 0;

  constructor(client: Client, context: ServerContext, send: (message: Message) => void) {
    this.client = client;
    this.context = context;
    this.complain = complainer(client, context.log);
    this.#send = send;
    this.#answering = new Answering(context, {
      accept: ({ local, port, node }): boolean =>
        this.#makeRoom() && this.#listenerFor(local, port.name, node) !== undefined,
      take: (caller): Promise<void> => this.#accept(caller),
    });
  }

  create(request: Message): Socket {
    const socket = new Socket(this.#lastHandle + 1, request);
    if (!this.#makeRoom()) throw new RhpError("No memory");
    this.#sockets.set(++this.#lastHandle, socket);
    return socket;
  }

  find({ handle }: Message): Socket {
    const socket = this.#sockets.get(handle);
    if (!socket) throw new RhpError(handle === undefined ? "Bad parameter" : "Invalid handle");
    return socket;
  }

  /** What a stream has queued is still delivered. */
  remove(socket: Socket): void {
    this.#sockets.delete(socket.handle);
    socket.link?.hangUp();
    if (socket.isListening) this.#updateAnswering();
  }

  listen(socket: Socket, call: Address): void {
    const isTaken = this.#listeners.some((other) =>
      other.local?.equals(call) && other.family === socket.family &&
      other.hears(socket.port ?? other.port ?? "")
    );
    socket.isListening = !isTaken;
    if (!isTaken && this.#updateAnswering()) return;
    socket.isListening = false;
    throw new RhpError("Duplicate socket");
  }

  async run(socket: Socket, open: Open): Promise<void> {
    const link = socket.link = new HostedLink(this.context.station.clock, this.client.signal);
    this.#links.add(link);
    await link.run(open, {
      size: MAX_DATA,
      connected: (): void => this.sendStatus(socket),
      received: (bytes): Promise<void> => {
        this.#notify("recv", socket, { data: toByteString(bytes) });
        return this.client.ready();
      },
      ended: (): void => {
        socket.hasEnded = true;
        this.#notify("status", socket, { flags: 0 });
        this.#notify("close", socket);
      },
    }).catch((error) => this.complain(`a call failed: ${messageOf(error)}`));
    this.#links.delete(link);
  }

  write(socket: Socket, data: Uint8Array): void {
    const { link } = socket;
    if (link?.state !== "connected") throw new RhpError("Not connected");
    if (link.pending + data.length > MAX_UNDELIVERED) throw new RhpError("No buffers");
    link.queue(data);
    if (socket.isBusy || link.pending < BUSY_AT) return;
    socket.isBusy = true;
    this.sendStatus(socket);
    link.connection?.flush().then(() => {
      socket.isBusy = false;
      if (link.state === "connected") this.sendStatus(socket);
    }, () => {/* The link's end is told instead. */});
  }

  sendStatus(socket: Socket): void {
    this.#notify("status", socket, { flags: socket.status });
  }

  /** Passes a frame to the trace and datagram sockets that match it. */
  deliver(frame: Frame, port: string, dir: Direction): void {
    const { type, src, dest, via, info } = frame;
    const isDatagram = type === "UI" && dir === "rx" && via.every((hop) => hop.repeated);
    for (const socket of this.#sockets.values()) {
      if (!socket.hears(port)) continue;
      if (socket.mode === "trace" && isTraced(frame, dir, socket.traceFlags)) {
        this.#notify("recv", socket, { port: this.#numberOf(port), ...traceFields(frame, dir) });
      } else if (socket.mode === "dgram" && isDatagram && socket.local?.equals(dest)) {
        const ends = { port: `${this.#numberOf(port)}`, local: `${dest}`, remote: `${src}` };
        this.#notify("recv", socket, { ...ends, data: toByteString(info) });
      }
    }
  }

  /** The client has gone. */
  close(): void {
    this.#sockets.clear();
    this.#updateAnswering();
    for (const link of this.#links) link.abandon();
  }

  get #listeners(): Socket[] {
    return [...this.#sockets.values()].filter(({ isListening }) => isListening);
  }

  #updateAnswering(): boolean {
    return this.#answering.set(this.#listeners.flatMap(({ local }) => local ?? [])).length === 0;
  }

  #listenerFor(called: Address, port: string, node: Address | undefined): Socket | undefined {
    const { station } = this.context;
    // The station's aliases lead to whoever listens on its call.
    const [exact, own] = [called, station.call].map((call) =>
      this.#listeners.filter(({ local }) => call && local?.equals(call))
    );
    return (exact.length > 0 ? exact : own)
      .find((each) => each.hears(port) && each.family === (node ? "netrom" : "ax25"));
  }

  async #accept(caller: Connection): Promise<void> {
    const { local, remote, port } = caller;
    const node = this.context.station.netrom?.circuits
      .find(({ connection }) => connection === caller)?.node;
    const listener = this.#listenerFor(local, port, node);
    if (!listener) return;
    const child = this.create({ pfam: listener.family, mode: "stream" });
    this.#notify("accept", listener, {
      child: child.handle,
      remote: node ? `${remote}@${node}` : `${remote}`,
      local: `${local}`,
      port: `${this.#numberOf(port)}`,
    });
    await this.run(child, () => Promise.resolve(caller));
  }

  /**
   * Whether another socket fits. Some clients leave ended streams open, so one of those is freed.
   */
  #makeRoom(): boolean {
    const stale = this.#sockets.size >= MAX_SOCKETS &&
      this.#sockets.values().find(({ hasEnded }) => hasEnded);
    if (stale) this.#sockets.delete(stale.handle);
    return Math.max(this.#sockets.size, this.#links.size) < MAX_SOCKETS;
  }

  #numberOf(port: string): number {
    return this.context.channels.numbers.of(port);
  }

  #notify(type: string, { handle }: Socket, fields: Message = {}): void {
    if (this.#sockets.has(handle)) this.#send({ type, seqno: this.#seqno++, handle, ...fields });
  }
}

/** The socket behind a client's handle. */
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
  /** Kept after the link ends, since a stream socket cannot be reused. */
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

function isTraced({ type }: Frame, dir: Direction, flags: number): boolean {
  if (isSType(type) && !(flags & TRACE.supervisory)) return false;
  return (flags & (dir === "tx" ? TRACE.sent : TRACE.received)) !== 0;
}

/** A frame as the fields of a trace socket's `recv`. */
function traceFields(frame: Frame, dir: Direction): Message {
  const { src, dest, via, type, cr, pf, nr, ns, pid, info } = frame;
  const hasBytes = frame.raw || dir === "tx";
  return {
    action: dir === "tx" ? "sent" : "rcvd",
    srce: `${src}`,
    dest: `${dest}`,
    digis: via.length === 0
      ? undefined
      : via.map(({ address, repeated }) => ({ digiCall: `${address}`, repeated })),
    ctrl: hasBytes ? encodeFrame(frame)[(2 + via.length) * ADDRESS_LENGTH] : undefined,
    frametype: TYPE_NAMES[type] ?? type,
    rseq: nr,
    tseq: ns,
    cr: { command: "C", response: "R", legacy: "V1" }[cr],
    pf: pf ? cr === "response" ? "F" : "P" : undefined,
    ...pid !== undefined && {
      ilen: info.length,
      pid,
      ptcl: pid === PID_TEXT ? "DATA" : PID_NAMES.get(pid) ?? "?",
      data: toByteString(info),
    },
  };
}
