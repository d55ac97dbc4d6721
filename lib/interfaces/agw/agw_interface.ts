import type { AgwPort } from "../../agw/replies.ts";
import { type AgwLogin, decodeRaw, encodeLogin, encodeRaw } from "../../agw/requests.ts";
import { AxError, UsageError } from "../../core/errors.ts";
import { Inbox } from "../../core/inbox.ts";
import { abortable } from "../../core/wait.ts";
import type { Interface, InterfaceContext, Reception } from "../interface.ts";
import type { PortSettings } from "../settings.ts";
import type { OpenTransport } from "../transport.ts";
import { AgwLinkEngine } from "./link_engine.ts";
import { greet } from "./login.ts";
import { askPorts } from "./questions.ts";
import { AgwSession } from "./session.ts";

/** How many frames may wait for the station to take them. */
const MAX_UNTAKEN = 8192;

/** What an {@link AgwInterface} is made from. */
export interface AgwInterfaceOptions {
  /** The channel of the first port. */
  readonly channel: PortSettings["channel"];
  readonly login?: AgwLogin;
  /** Whether the engine's link layer is used. */
  readonly engineLinks?: boolean;
}

/** An engine's radio ports as channels, by way of raw frames. */
export class AgwInterface implements Interface {
  readonly links: AgwLinkEngine | undefined;

  readonly #openTransport: OpenTransport;
  readonly #options: AgwInterfaceOptions;
  #open: { session: AgwSession; inbox: Inbox<Reception> } | undefined;
  #ports: readonly AgwPort[] = [];

  constructor(openTransport: OpenTransport, options: AgwInterfaceOptions) {
    // A login that is too long is a mistake to be told of before anything is opened.
    if (options.login) encodeLogin(options.login);
    this.#openTransport = openTransport;
    this.#options = options;
    this.links = options.engineLinks ? new AgwLinkEngine() : undefined;
  }

  async open(context: InterfaceContext): Promise<void> {
    const session = new AgwSession(await this.#openTransport(context), context.clock);
    const inbox = new Inbox<Reception>(MAX_UNTAKEN);
    this.#open = { session, inbox };
    session.listen(({ kind, port, data }) => {
      if (kind === "K") inbox.push({ frame: decodeRaw(data), channel: port });
    });
    session.closed.then((failure) => failure ? inbox.fail(failure) : inbox.end());
    const { channel, login } = this.#options;
    // QtSoundModem ignores all that names a port that is off.
    const port = channel === "all" ? 0 : channel;
    this.#ports = await abortable(greet(session, login, askPorts(port)), context.signal);
    this.configure({ channel });
    await session.send({ kind: "k", port });
    this.links?.attach(session, context.notice);
  }

  async *receive(): AsyncGenerator<Reception> {
    if (this.#open) yield* this.#open.inbox;
  }

  async send(frame: Uint8Array, channel: number): Promise<void> {
    if (!this.#open) throw new AxError("the interface is not open");
    await this.#open.session.send({ kind: "K", port: channel, data: encodeRaw(channel, frame) });
  }

  configure({ channel }: Pick<PortSettings, "channel">): void {
    const channels = this.#ports.map(({ port }) => port);
    if (channel === "all" || channels.includes(channel)) return;
    throw new UsageError(
      `the engine has no channel ${channel}; it has ${channels.join(", ") || "none"}`,
    );
  }

  async close(): Promise<void> {
    const session = this.#open?.session;
    this.#open = undefined;
    this.links?.detach();
    await session?.close();
    const failure = await session?.closed;
    if (failure) throw failure;
  }
}
