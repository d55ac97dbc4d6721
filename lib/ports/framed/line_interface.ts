import { AxError } from "../../base/errors.ts";
import { sleep } from "../../base/wait.ts";
import { AirQueue } from "../../ax25/link/air_queue.ts";
import type { InterfaceContext, StationInterface, StationReception } from "../common/interface.ts";
import { NoiseWatch } from "./noise_watch.ts";
import { openSession } from "./open_session.ts";
import { confirmsFrames, type Session } from "./session.ts";
import type { BaseSettings } from "../common/base_settings.ts";
import { enterCommands, leaveCommands } from "./tnc_commands.ts";
import type { TncCommands } from "./tnc_settings.ts";
import type { Transport } from "../../base/streams.ts";
import type { OpenTransport } from "../../net/transport.ts";

/** What a TNC needs to carry out one command. */
const COMMAND_DELAY_MS = 200;
/** What it needs for a command that restarts it or changes its mode. */
const RESTART_DELAY_MS = 2000;
/** A TNC that has restarted prints its sign-on text, which must not be taken for noise. */
const SIGN_ON_MS = 1000;
/** An allowance for the TNC's wait for a clear channel. */
const CHANNEL_ACCESS_MS = 1500;
/** The longest wait for the TNC's queue to empty before leaving KISS. */
const MAX_LEAVE_WAIT_MS = 15_000;

interface OpenLine {
  readonly transport: Transport;
  readonly context: InterfaceContext;
  readonly watch: NoiseWatch;
  session?: Session;
  /** Set once reading has failed, after which nothing more can be waited for. */
  lost?: boolean;
}

/** Any framing on a transport that has one far end. */
export class LineInterface implements StationInterface {
  readonly confirms: boolean;

  readonly #openTransport: OpenTransport;
  readonly #settings: BaseSettings;
  readonly #enter: Uint8Array[];
  readonly #leave: Uint8Array[];
  readonly #air: AirQueue;
  readonly #received: StationReception[] = [];
  #open: OpenLine | undefined;

  constructor(openTransport: OpenTransport, settings: BaseSettings & TncCommands) {
    this.confirms = confirmsFrames(settings);
    this.#openTransport = openTransport;
    this.#settings = settings;
    this.#enter = enterCommands(settings);
    this.#leave = leaveCommands(settings);
    this.#air = new AirQueue(settings);
  }

  async open(context: InterfaceContext): Promise<void> {
    const transport = await this.#openTransport(context);
    const open: OpenLine = this.#open = { transport, context, watch: new NoiseWatch(context) };
    for (const command of this.#enter) {
      await transport.write(command);
      const slow = command === this.#enter.at(-1) ||
        String.fromCharCode(...command.slice(0, 3)) === "TN ";
      await sleep(context.clock, slow ? RESTART_DELAY_MS : COMMAND_DELAY_MS, context.signal);
    }
    open.session = openSession({
      context,
      write: (bytes) => transport.write(bytes),
      heard: (reception): void => void this.#received.push(reception),
      understood: (): void => open.watch.stop(),
    }, this.#settings);
  }

  async *receive(): AsyncGenerator<StationReception> {
    const open = this.#open;
    if (!open?.session) return;
    const { transport, context, session, watch } = open;
    const watchFrom = context.clock.now() + (this.#enter.length > 0 ? SIGN_ON_MS : 0);
    if (this.#settings.framing !== "kiss") watch.stop();
    try {
      while (true) {
        const chunk = await transport.read();
        if (context.clock.now() >= watchFrom) watch.sawBytes(chunk);
        session.push(chunk);
        for (const reception of this.#received.splice(0)) {
          if (reception.frame instanceof Uint8Array) watch.sawPayload(reception.frame);
          yield reception;
        }
      }
    } finally {
      open.lost = true;
      watch.stop();
      session.stop();
    }
  }

  async send(frame: Uint8Array, channel: number, left?: () => void): Promise<void> {
    if (this.#open) this.#air.add(frame.length, this.#open.context.clock.now());
    await this.#session.send(frame, channel, left);
  }

  async configure(settings: BaseSettings): Promise<void> {
    await this.#session.configure?.(settings);
  }

  close(): Promise<void> {
    return this.#closeWith(this.#leave);
  }

  /** Closes it and leaves the TNC in KISS, for another process to go on with. */
  handOver(): Promise<void> {
    return this.#closeWith([]);
  }

  async #closeWith(leave: readonly Uint8Array[]): Promise<void> {
    if (!this.#open) return;
    const { transport, session, lost, context: { clock } } = this.#open;
    this.#open = undefined;
    try {
      if (!lost) await session?.flush?.();
      // A TNC that leaves KISS drops the frames that it has not yet sent.
      const queued = leave.length > 0 ? this.#air.remaining(clock.now()) : 0;
      if (queued > 0) await sleep(clock, Math.min(MAX_LEAVE_WAIT_MS, queued + CHANNEL_ACCESS_MS));
      session?.stop();
      for (const command of leave) await transport.write(command);
    } finally {
      session?.stop();
      await transport.close();
    }
  }

  get #session(): Session {
    if (this.#open?.session) return this.#open.session;
    throw new AxError("the interface is not open");
  }
}
