import type { Connection } from "../../ax25/connection/connection.ts";
import { messageOf } from "../../base/errors.ts";
import { toByteString } from "../../base/text_encoding.ts";
import type { Address } from "../../ax25/frame/address.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import type { Direction } from "../../ax25/frame/matchers.ts";
import type { Client } from "../../net/listening/client.ts";
import { Answering } from "../hosting/answering.ts";
import { complainer } from "../hosting/complaints.ts";
import { HostedLink, type Open } from "../hosting/hosted_link.ts";
import type { ServerContext } from "../common/server.ts";
import { type Message, RhpError } from "./protocol.ts";
import { Socket } from "./socket.ts";
import { isTraced, traceFields } from "./trace.ts";

const MAX_SOCKETS = 256;
/** The most data in one `recv`. */
const MAX_DATA = 1024;
/** A stream with this much undelivered says that it is busy, and with the second takes no more. */
const [BUSY_AT, FULL_AT] = [16 * 1024, 128 * 1024];

/** One client's sockets. No handle of another client is ever looked up here. */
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
        this.#makeRoom() && this.#listener(local, port.name, node) !== undefined,
      take: (caller): Promise<void> => this.#take(caller),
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
    if (socket.isListening) this.#answer();
  }

  listen(socket: Socket, call: Address): void {
    const isTaken = this.#listeners.some((other) =>
      other.local?.equals(call) && other.family === socket.family &&
      other.hears(socket.port ?? other.port ?? "")
    );
    socket.isListening = !isTaken;
    if (!isTaken && this.#answer()) return;
    socket.isListening = false;
    throw new RhpError("Duplicate socket");
  }

  async run(socket: Socket, open: Open): Promise<void> {
    const link = socket.link = new HostedLink(this.context.station.clock, this.client.signal);
    this.#links.add(link);
    await link.run(open, {
      size: MAX_DATA,
      connected: (): void => this.tellStatus(socket),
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
    if (link.pending + data.length > FULL_AT) throw new RhpError("No buffers");
    link.queue(data);
    if (socket.isBusy || link.pending < BUSY_AT) return;
    socket.isBusy = true;
    this.tellStatus(socket);
    link.connection?.flush().then(() => {
      socket.isBusy = false;
      if (link.state === "connected") this.tellStatus(socket);
    }, () => {/* The link's end is told instead. */});
  }

  tellStatus(socket: Socket): void {
    this.#notify("status", socket, { flags: socket.status });
  }

  /** Gives a frame to the trace and datagram sockets that want it. */
  show(frame: Frame, port: string, dir: Direction): void {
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
    this.#answer();
    for (const link of this.#links) link.abandon();
  }

  get #listeners(): Socket[] {
    return [...this.#sockets.values()].filter(({ isListening }) => isListening);
  }

  #answer(): boolean {
    return this.#answering.set(this.#listeners.flatMap(({ local }) => local ?? [])).length === 0;
  }

  #listener(called: Address, port: string, node: Address | undefined): Socket | undefined {
    const { station } = this.context;
    // The station's aliases lead to whoever listens on its call.
    const [exact, own] = [called, station.call].map((call) =>
      this.#listeners.filter(({ local }) => call && local?.equals(call))
    );
    return (exact.length > 0 ? exact : own)
      .find((each) => each.hears(port) && each.family === (node ? "netrom" : "ax25"));
  }

  async #take(caller: Connection): Promise<void> {
    const { local, remote, port } = caller;
    const node = this.context.station.netrom?.circuits
      .find(({ connection }) => connection === caller)?.node;
    const listener = this.#listener(local, port, node);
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

  /** Not every client closes the handle of a link that has ended. */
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
