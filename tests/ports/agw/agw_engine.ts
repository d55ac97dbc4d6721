import {
  type AgwMessage,
  type AgwMessageFields,
  AgwParser,
  encodeMessage,
} from "../../../lib/protocols/agw/message.ts";
import {
  type AgwNotice,
  encodeCount,
  encodeNotice,
  encodePorts,
  encodeRegistered,
  encodeVersion,
} from "../../../lib/protocols/agw/replies.ts";
import { decodeLogin } from "../../../lib/protocols/agw/requests.ts";
import { concat, toBytes } from "../../../lib/base/bytes.ts";
import { Inbox } from "../../../lib/base/inbox.ts";
import type { OpenTransport } from "../../../lib/net/transport.ts";
import { reservePort } from "../../support/reserved_port.ts";

/** An engine with one client at a time. The test plays the stations on the air. */
export class MockEngine implements Disposable {
  readonly got: AgwMessage[] = [];
  readonly registered = new Set<string>();
  /** If set, the engine is silent until a client has given it. */
  password: string | undefined;
  channels = 16;
  /** The answer to `Y`. Each `D` adds one, unless the engine `acknowledges`. */
  outstanding = 0;
  acknowledges = true;
  /** Sees each message first, and returns true to keep the engine from acting on it. */
  intercept: (message: AgwMessage) => unknown = () => false;
  #client: { write(bytes: Uint8Array): void; close(): void } | undefined;
  #listener: Deno.TcpListener | undefined;
  #loggedIn = false;

  /** A socket in memory, for virtual time. */
  readonly transport: OpenTransport = () => {
    const inbox = new Inbox<Uint8Array>(Infinity);
    const chunks = inbox[Symbol.asyncIterator]();
    const close = () => inbox.fail(new Error("the other end closed the connection"));
    const take = this.#attach({ write: (bytes) => void inbox.push(bytes), close });
    return Promise.resolve({
      read: async () => (await chunks.next()).value,
      write: (bytes) => Promise.resolve(take(bytes)),
      close: () => Promise.resolve(close()),
    });
  };

  /** Listens on loopback, and gives `host:port`. */
  listen() {
    const listener = this.#listener = Deno.listen({ hostname: "127.0.0.1", port: reservePort() });
    (async () => {
      for await (const socket of listener) {
        const writer = socket.writable.getWriter();
        const take = this.#attach({
          write: (bytes) => void writer.write(bytes).catch(() => {}),
          close: () => void writer.close().catch(() => {}),
        });
        socket.readable.pipeTo(new WritableStream({ write: take })).catch(() => {});
      }
    })();
    return `127.0.0.1:${listener.addr.port}`;
  }

  of(kind: string) {
    return this.got.filter((message) => message.kind === kind);
  }

  get data() {
    return concat(this.of("D").map(({ data }) => data));
  }

  write(bytes: Uint8Array) {
    this.#client?.write(bytes);
  }

  send(...messages: AgwMessageFields[]) {
    this.write(concat(messages.map(encodeMessage)));
  }

  tell(notice: AgwNotice, remote: string, local: string, port = 0) {
    const kind = notice === "incoming" || notice === "outgoing" ? "C" : "d";
    this.send({ kind, port, from: remote, to: local, data: encodeNotice(notice, remote) });
  }

  say(data: string | Uint8Array, remote: string, local: string, port = 0) {
    this.send({ kind: "D", port, pid: 0xf0, from: remote, to: local, data: toBytes(data) });
  }

  /** Drops the client, and forgets all about it. */
  restart() {
    this.#client?.close();
    this.#client = undefined;
    this.#loggedIn = false;
    this.registered.clear();
    this.got.length = 0;
  }

  #attach(client: { write(bytes: Uint8Array): void; close(): void }) {
    this.#client = client;
    this.#loggedIn = false;
    const parser = new AgwParser();
    return (bytes: Uint8Array) => {
      for (const message of parser.push(bytes)) {
        this.got.push(message);
        if (!this.intercept(message)) this.#answer(message);
      }
    };
  }

  #answer({ kind, port, from, to, data }: AgwMessage) {
    const reply = (data: Uint8Array) => this.send({ kind, port, from, to, data });
    if (kind === "P") this.#loggedIn = decodeLogin(data)?.password === this.password;
    if (this.password !== undefined && !this.#loggedIn) return;
    if (kind === "R") reply(encodeVersion({ major: 2005, minor: 127 }));
    if (kind === "G") {
      reply(
        encodePorts(
          Array.from({ length: this.channels }, (_, port) => ({ port, description: "x" })),
        ),
      );
    }
    if (kind === "X") reply(encodeRegistered(!this.registered.has(from)));
    if (kind === "X") this.registered.add(from);
    if (kind === "x") this.registered.delete(from);
    if ("Cvc".includes(kind)) this.tell("outgoing", to, from, port);
    if (kind === "d") this.tell("disconnected", to, from, port);
    if (kind === "D" && !this.acknowledges) this.outstanding++;
    if (kind === "Y") reply(encodeCount(this.outstanding));
  }

  [Symbol.dispose]() {
    this.#client?.close();
    this.#listener?.close();
  }
}
