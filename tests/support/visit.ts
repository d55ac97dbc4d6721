import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { Address, type Connection, type RunningApp, Station, type StationEvent } from "@ax25/ax";
import { connectionPair } from "../../lib/ax25/connection/connection_pair.ts";
import { reservePort } from "./reserved_port.ts";

/** A station with no port, whose apps are visited in memory. */
export async function quietStation(data?: string) {
  const events: StationEvent[] = [];
  const station = await Station.open({ call: "N0BBS", data, onEvent: (e) => events.push(e) });
  return Object.assign(station, { events, log: () => events.map((e) => e.message).join("\n") });
}

/** The caller's side of a connection. */
export class Visit {
  #unread = "";
  readonly #decoder = new TextDecoder();

  constructor(readonly link: Connection, readonly served?: Promise<void>) {}

  /** All up to and including a match, or else up to the hang-up. CR is shown as LF. */
  async upTo(pattern = /(?!)/) {
    for (let bytes; !pattern.test(this.#unread) && (bytes = await this.link.read());) {
      this.#unread += this.#decoder.decode(bytes, { stream: true }).replaceAll("\r", "\n");
    }
    const match = pattern.exec(this.#unread);
    const text = this.#unread.slice(0, match ? match.index + match[0].length : undefined);
    this.#unread = this.#unread.slice(text.length);
    return text;
  }

  /** Sends lines, and gives what comes before the prompt. */
  async ask(text: string, prompt = /^(\w*> |de \S+>\n)/m) {
    await this.link.writeLine(text);
    return (await this.upTo(prompt)).replace(prompt, "").trimEnd();
  }
}

export function visit(app: RunningApp, remote = "N0CALL", sysop = false) {
  const ends = { local: Address.parse("N0BBS"), remote: Address.lenient(remote) };
  const [near, far] = connectionPair({ ...ends, port: "test", incoming: true, sysop });
  return new Visit(far, app.serve(near));
}

/** A TCP port on which each KISS client hears all the others. */
export async function kissHub() {
  const clients = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    clients.add(socket);
    socket.on("error", () => {}).on("close", () => clients.delete(socket));
    socket.on(
      "data",
      (bytes) => clients.forEach((other) => other === socket || other.write(bytes)),
    );
  }).listen(reservePort(), "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  return {
    url: `tcp://127.0.0.1:${port}?bitrate=100000000&duplex&txdelay=0`,
    clients,
    async [Symbol.asyncDispose]() {
      for (const socket of clients) socket.destroy();
      await once(server.close(), "close");
    },
  };
}
