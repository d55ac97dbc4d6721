import type { AgwPort } from "../../protocols/agw/replies.ts";
import { type AgwLogin, decodeRaw, encodeLogin, encodeRaw } from "../../protocols/agw/requests.ts";
import { AxError, UsageError } from "../../base/errors.ts";
import { Inbox } from "../../base/inbox.ts";
import { abortable } from "../../base/wait.ts";
import { MAX_FRAME_LENGTH } from "../../ax25/frame/frame.ts";
import type { InterfaceContext, StationInterface, StationReception } from "../common/interface.ts";
import type { PortUrl } from "../../net/port_url.ts";
import type { BaseSettings } from "../common/base_settings.ts";
import type { LoginSettings } from "../common/kind.ts";
import type { OpenTransport } from "../../net/transport.ts";
import { AgwLinkEngine } from "./link_engine.ts";
import { askPorts, engineTransport, logInAndAsk } from "./requests.ts";
import { AgwSession } from "./session.ts";

/** How many frames may wait for the station to take them. */
const MAX_UNREAD_FRAMES = 8192;

/** An engine's radio ports as channels, by way of raw frames. */
export class AgwInterface implements StationInterface {
  readonly linkEngine: AgwLinkEngine | undefined;

  readonly #openTransport: OpenTransport;
  readonly #firstChannel: BaseSettings["channel"];
  readonly #login: AgwLogin | undefined;
  #open: { session: AgwSession; inbox: Inbox<StationReception> } | undefined;
  #ports: readonly AgwPort[] = [];

  constructor(
    url: PortUrl,
    { channel, user = "", password }: BaseSettings & LoginSettings,
    usesEngineLinks: boolean,
  ) {
    this.#openTransport = engineTransport(url);
    this.#firstChannel = channel;
    this.#login = password === undefined ? undefined : { user, password };
    // A login that is too long is a mistake to be told of before anything is opened.
    if (this.#login) encodeLogin(this.#login);
    this.linkEngine = usesEngineLinks ? new AgwLinkEngine() : undefined;
  }

  async open(context: InterfaceContext): Promise<void> {
    const session = new AgwSession(await this.#openTransport(context), context.clock);
    const inbox = new Inbox<StationReception>(MAX_UNREAD_FRAMES);
    this.#open = { session, inbox };
    session.listen(({ kind, port: channel, data }) => {
      if (kind !== "K") return;
      const frame = decodeRaw(data);
      if (frame.length > MAX_FRAME_LENGTH) context.dropped("oversize", { channel });
      else if (!inbox.push({ frame, channel })) context.dropped("overflow", { channel });
    });
    session.closed.then((failure) => failure ? inbox.fail(failure) : inbox.end());
    const channel = this.#firstChannel;
    // QtSoundModem ignores all that names a port that is off.
    const port = channel === "all" ? 0 : channel;
    this.#ports = await abortable(
      logInAndAsk(session, this.#login, askPorts(port)),
      context.signal,
    );
    this.configure({ channel });
    await session.send({ kind: "k", port });
    this.linkEngine?.attach(session, context.notice);
  }

  async *receive(): AsyncGenerator<StationReception> {
    if (this.#open) yield* this.#open.inbox;
  }

  async send(frame: Uint8Array, channel: number): Promise<void> {
    if (!this.#open) throw new AxError("the interface is not open");
    await this.#open.session.send({ kind: "K", port: channel, data: encodeRaw(channel, frame) });
  }

  configure({ channel }: Pick<BaseSettings, "channel">): void {
    const channels = this.#ports.map(({ port }) => port);
    if (channel === "all" || channels.includes(channel)) return;
    throw new UsageError(
      `the engine has no channel ${channel}; it has ${channels.join(", ") || "none"}`,
    );
  }

  async close(): Promise<void> {
    const session = this.#open?.session;
    this.#open = undefined;
    this.linkEngine?.detach();
    await session?.close();
    const failure = await session?.closed;
    if (failure) throw failure;
  }
}
