import type { Connection } from "../../ax25/connection/connection.ts";
import { Address } from "../../ax25/frame/address.ts";
import type { Frame } from "../../ax25/frame/frame.ts";
import { CR, LF } from "../../base/ascii.ts";
import { toBytes } from "../../base/bytes.ts";
import { Condition } from "../../base/condition.ts";
import { messageOf } from "../../base/errors.ts";
import { addLineFeeds } from "../../base/line_ends.ts";
import { printable } from "../../base/printable.ts";
import { fromByteString } from "../../base/text_encoding.ts";
import type { Client } from "../../net/listening/client.ts";
import type { IncomingCall } from "../../station/listeners.ts";
import { formatTarget, type Target } from "../../station/target.ts";
import type { EmulationSettings } from "../common/descriptor.ts";
import type { ServerContext } from "../common/server.ts";
import { Answering } from "../hosting/answering.ts";
import { complainer } from "../hosting/complaints.ts";
import { dial, sendDatagram } from "../hosting/dial.ts";
import { type Ending, HostedLink, type Open } from "../hosting/hosted_link.ts";
import { Keyboard, type Mode, STREAMS } from "./keyboard.ts";
import { Parameters } from "./parameters.ts";

const MAX_DATA = 4096;
/** A link with this much undelivered is being fed by a program, not typed at. */
const BULK_BACKLOG = 16 * 1024;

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
      take: (caller): Promise<void> => this.#answer(caller),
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

  /** Sends on the current stream's link or, without one, as a UI frame. */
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

  /** Called when the client has gone. */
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

  async #answer(caller: Connection): Promise<void> {
    const stream = this.#freeStream;
    if (stream < 0) return;
    const target = { name: `${caller.remote}`, via: [] };
    const done = this.#run(stream, target, () => Promise.resolve(caller));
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
        await this.#awaitTurn(stream);
        this.#status(stream, `CONNECTED to ${formatTarget(target, "VIA", ",")}`);
        if (stream !== this.stream || this.parameters.isOn("NOmode")) return;
        this.enter(this.parameters.text("CONMode") === "TRANS" ? "transparent" : "converse");
      },
      received: async (bytes): Promise<void> => {
        await this.#awaitTurn(stream);
        this.screen.raw(toBytes(this.#streamMark(stream)));
        this.screen[this.keyboard.mode === "transparent" ? "raw" : "text"](bytes);
        await this.#client.ready();
      },
      ended: (how): void => void (ending = how),
    }).then(() => undefined, (error) => printable(messageOf(error)));
    const why = { closed: problem, refused: `${target.name} busy`, failed: "retry count exceeded" };
    await this.#awaitTurn(stream);
    // Data for this link is still arriving from the client, and must not be run as commands.
    if (stream === this.stream && link.pending > BULK_BACKLOG) {
      this.keyboard.skipBacklog(this.#context.station.clock.now());
    }
    this.#end(stream, why[ending]);
  }

  #end(stream: number, why: string | undefined): void {
    this.streams[stream] = undefined;
    if (why) this.#status(stream, why);
    this.#status(stream, "DISCONNECTED");
    // Otherwise the rest of what was meant for the link would go out as UI frames.
    if (stream !== this.stream || this.keyboard.mode === "command") return;
    this.enter("command");
    this.screen.prompt();
  }

  #status(stream: number, text: string): void {
    this.screen.line(`${this.#streamMark(stream)}*** ${text}`);
  }

  /** Transparent mode cannot mark another stream's output, so that output waits until it ends. */
  #awaitTurn(stream: number): Promise<void> {
    return this.#modeChanged.until(() =>
      stream === this.stream || this.keyboard.mode !== "transparent"
    );
  }

  #streamMark(stream: number): string {
    const code = this.parameters.number("STReamsw");
    if (stream === this.#shown || code === 0 || this.keyboard.mode === "transparent") return "";
    this.#shown = stream;
    return String.fromCharCode(code) + STREAMS[stream];
  }
}

/** What a TNC prints. */
class Screen {
  readonly #parameters: Parameters;
  readonly #send: (bytes: Uint8Array) => void;
  #midLine = false;

  constructor(parameters: Parameters, send: (bytes: Uint8Array) => void) {
    this.#parameters = parameters;
    this.#send = send;
  }

  raw(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.#midLine = bytes.at(-1) !== CR && bytes.at(-1) !== LF;
    this.#send(bytes);
  }

  text(text: string | Uint8Array): void {
    const bytes = toBytes(text);
    this.raw(this.#parameters.isOn("AUtolf") ? addLineFeeds(bytes) : bytes);
  }

  /** Prints a status or monitor line, after ending any unfinished line. */
  line(text: string): void {
    this.text(`${this.#midLine ? "\r" : ""}${text}\r`);
  }

  /** With echo off an answer follows the last prompt at once, since programs match its start. */
  answer(text: string | undefined, prompt: boolean): void {
    this.text((text === undefined ? "" : `${text}\r`) + (prompt ? "cmd:" : ""));
  }

  prompt(): void {
    this.text(`${this.#midLine ? "\r" : ""}cmd:`);
  }
}
