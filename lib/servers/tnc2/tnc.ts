import { toBytes } from "../../base/bytes.ts";
import { Condition } from "../../base/condition.ts";
import type { Connection } from "../../ax25/connection/connection.ts";
import { messageOf } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { fromByteString } from "../../base/text_encoding.ts";
import { Address } from "../../ax25/frame/address.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import type { Client } from "../../net/listening/client.ts";
import type { IncomingCall } from "../../station/listeners.ts";
import { Answering } from "../hosting/answering.ts";
import { complainer } from "../hosting/complaints.ts";
import { dial, sendDatagram } from "../hosting/dial.ts";
import { type Ending, HostedLink, type Open } from "../hosting/hosted_link.ts";
import { formatTarget, type Target } from "../../station/target.ts";
import type { ServerContext } from "../common/server.ts";
import type { EmulationSettings } from "../common/descriptor.ts";
import { Keyboard, type Mode, STREAMS } from "./keyboard.ts";
import { Parameters } from "./parameters.ts";
import { Screen } from "./screen.ts";

const MAX_DATA = 4096;
/** A link with this much undelivered is being fed by a program, not typed at. */
const BACKLOG = 16 * 1024;

/** The TNC that one client sees, with its links. */
export class Tnc {
  readonly parameters: Parameters = new Parameters();
  readonly keyboard: Keyboard = new Keyboard(this.parameters);
  readonly screen: Screen;
  readonly streams: ({ link: HostedLink; target: Target } | undefined)[] = [];
  /** The stream that typing goes to. */
  stream = 0;
  unproto: Target = { name: "CQ", via: [] };
  mycall: Address | undefined;

  readonly #client: Client;
  readonly #context: ServerContext;
  readonly #answering: Answering;
  readonly #complain: (problem: string) => void;
  readonly #modeChanged = new Condition();
  /** The stream that the last output came from. */
  #shown = 0;

  constructor(client: Client, context: ServerContext<EmulationSettings>) {
    this.#client = client;
    this.#context = context;
    this.#complain = complainer(client, context.log);
    this.screen = new Screen(this.parameters, (bytes) => client.send(bytes));
    this.#answering = new Answering(context, {
      accept: (call): boolean => this.#accepts(call),
      take: (caller): Promise<void> => this.#take(caller),
    });
    this.mycall = context.station.call;
    if (context.settings.call) this.answerAs(Address.parse(context.settings.call));
  }

  answerAs(call: Address): void {
    this.mycall = call;
    for (const error of this.#answering.set([call])) {
      this.#complain(`it will get no calls: ${messageOf(error)}`);
    }
  }

  enter(mode: Mode): void {
    this.keyboard.enter(mode);
    this.#modeChanged.changed();
  }

  call(from: Address, target: Target): void {
    this.#run(this.stream, target, dial(this.#context, from, target));
  }

  /** On the stream's link, or else as a UI frame. */
  async send(bytes: Uint8Array): Promise<void> {
    const { link } = this.streams[this.stream] ?? {};
    if (link) return await link.write(bytes);
    if (!this.mycall) return this.#complain("nothing is sent without MYCALL");
    await sendDatagram(this.#context, this.mycall, this.unproto, bytes, this.#client.signal)
      .catch((error) => this.#complain(messageOf(error)));
  }

  monitors({ type }: Frame): boolean {
    const { parameters, keyboard, streams } = this;
    if (!parameters.isOn("Monitor") || keyboard.mode === "transparent") return false;
    if (!parameters.isOn("MCon") && streams.some(Boolean)) return false;
    return type === "UI" || parameters.isOn(type === "I" ? "MAll" : "MCOM");
  }

  /** The client has gone. */
  close(): void {
    this.#answering.set([]);
    for (const stream of this.streams) stream?.link.abandon();
    this.enter("command");
  }

  get #freeStream(): number {
    const users = this.parameters.number("USers") || STREAMS.length;
    return [...STREAMS].findIndex((_, stream) => stream < users && !this.streams[stream]);
  }

  #accepts({ remote }: IncomingCall): boolean {
    if (this.parameters.isOn("CONOk") && this.#freeStream >= 0) return true;
    if (this.keyboard.mode !== "transparent") this.screen.line(`*** connect request: ${remote}`);
    return false;
  }

  async #take(caller: Connection): Promise<void> {
    const stream = this.#freeStream;
    if (stream < 0) return;
    const done = this.#run(
      stream,
      { name: `${caller.remote}`, via: [] },
      () => Promise.resolve(caller),
    );
    const greeting = this.parameters.isOn("CMSg") && this.parameters.text("CText");
    if (greeting) this.streams[stream]?.link.queue(fromByteString(`${greeting}\r`));
    await done;
  }

  async #run(stream: number, target: Target, open: Open): Promise<void> {
    const link = new HostedLink(this.#context.station.clock, this.#client.signal);
    this.streams[stream] = { link, target };
    let ending: Ending = "closed";
    const problem = await link.run(open, {
      size: MAX_DATA,
      connected: async (): Promise<void> => {
        await this.#turnOf(stream);
        this.screen.line(
          `${this.#mark(stream)}*** CONNECTED to ${formatTarget(target, "VIA", ",")}`,
        );
        if (stream !== this.stream || this.parameters.isOn("NOmode")) return;
        this.enter(this.parameters.text("CONMode") === "TRANS" ? "transparent" : "converse");
      },
      received: async (bytes): Promise<void> => {
        await this.#turnOf(stream);
        this.screen.raw(toBytes(this.#mark(stream)));
        this.screen[this.keyboard.mode === "transparent" ? "raw" : "text"](bytes);
        await this.#client.ready();
      },
      ended: (how): void => void (ending = how),
    }).then(() => undefined, (error) => printable(messageOf(error)));
    const why = { closed: problem, refused: `${target.name} busy`, failed: "retry count exceeded" };
    await this.#turnOf(stream);
    // The client was being held back, and the rest of its data must not be run as commands.
    if (stream === this.stream && link.pending > BACKLOG) {
      this.keyboard.skipBacklog(this.#context.station.clock.now());
    }
    this.#end(stream, why[ending]);
  }

  #end(stream: number, why: string | undefined): void {
    this.streams[stream] = undefined;
    if (why) this.screen.line(`${this.#mark(stream)}*** ${why}`);
    this.screen.line(`${this.#mark(stream)}*** DISCONNECTED`);
    // Otherwise the rest of what was meant for the link would go out as UI frames.
    if (stream !== this.stream || this.keyboard.mode === "command") return;
    this.enter("command");
    this.screen.prompt();
  }

  /** Transparent mode has no way to mark another stream's output, so that waits. */
  #turnOf(stream: number): Promise<void> {
    return this.#modeChanged.until(() =>
      stream === this.stream || this.keyboard.mode !== "transparent"
    );
  }

  #mark(stream: number): string {
    const code = this.parameters.number("STReamsw");
    if (stream === this.#shown || code === 0 || this.keyboard.mode === "transparent") return "";
    this.#shown = stream;
    return String.fromCharCode(code) + STREAMS[stream];
  }
}
