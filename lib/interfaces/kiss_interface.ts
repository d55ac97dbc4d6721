import { ByteWriter } from "../core/byte_writer.ts";
import { AxError } from "../core/errors.ts";
import { sleep } from "../core/wait.ts";
import { BadFrame } from "../frame/frame.ts";
import { KISS, KissCommand, writeKiss } from "../framing/kiss.ts";
import { KissDeframer } from "../framing/kiss_deframer.ts";
import { AirQueue } from "../link/air_queue.ts";
import type { Interface, InterfaceContext, Reception } from "./interface.ts";
import { NoiseWatch } from "./noise_watch.ts";
import type { PortSettings } from "./settings.ts";
import { enterCommands, leaveCommands, parameterCommands } from "./tnc_commands.ts";
import type { OpenTransport, Transport } from "./transport.ts";

/** What a TNC needs for one command, and for one that restarts it or changes its mode. */
const [COMMAND_TIME, RESTART_TIME] = [200, 2000];
/** A TNC that has restarted prints its sign-on, which says nothing about the line. */
const SIGN_ON_TIME = 1000;
/** What a TNC may wait for a clear channel, and the most that leaving KISS waits for its queue. */
const [ACCESS_TIME, MAX_LEAVE_WAIT] = [1500, 15_000];

/** KISS over any stream of bytes. */
export class KissInterface implements Interface {
  readonly #openTransport: OpenTransport;
  readonly #enter: Uint8Array[];
  readonly #leave: Uint8Array[];
  readonly #air: AirQueue;
  #open: { transport: Transport; context: InterfaceContext } | undefined;

  constructor(openTransport: OpenTransport, settings: PortSettings) {
    this.#openTransport = openTransport;
    this.#enter = enterCommands(settings);
    this.#leave = leaveCommands(settings);
    this.#air = new AirQueue(settings);
  }

  async open(context: InterfaceContext): Promise<void> {
    const transport = await this.#openTransport(context);
    this.#open = { transport, context };
    for (const command of this.#enter) {
      await transport.write(command);
      const slow = command === this.#enter.at(-1) ||
        String.fromCharCode(...command.slice(0, 3)) === "TN ";
      await sleep(context.clock, slow ? RESTART_TIME : COMMAND_TIME, context.signal);
    }
  }

  async *receive(): AsyncGenerator<Reception> {
    if (!this.#open) return;
    const { transport, context } = this.#open;
    const watch = new NoiseWatch(context);
    const watchFrom = context.clock.now() + (this.#enter.length > 0 ? SIGN_ON_TIME : 0);
    const found: Reception[] = [];
    const deframer = new KissDeframer({
      frame(type: number, payload: Uint8Array): void {
        const data = (type & 15) === KISS.data;
        if (data) watch.sawPayload(payload);
        found.push({ frame: data ? payload : new KissCommand(type, payload), channel: type >> 4 });
      },
      damaged(type: number, payload: Uint8Array, problem: string): void {
        found.push({ frame: new BadFrame(problem, payload), channel: type >> 4 });
      },
    });
    try {
      while (true) {
        const chunk = await transport.read();
        if (context.clock.now() >= watchFrom) watch.sawBytes(chunk);
        deframer.push(chunk);
        yield* found.splice(0);
      }
    } finally {
      watch.stop();
    }
  }

  send(frame: Uint8Array, channel: number): Promise<void> {
    if (this.#open) this.#air.add(frame.length, this.#open.context.clock.now());
    return this.#write(channel << 4 | KISS.data, frame);
  }

  async configure(settings: PortSettings): Promise<void> {
    for (const { type, payload } of parameterCommands(settings)) await this.#write(type, payload);
  }

  async close(): Promise<void> {
    if (!this.#open) return;
    const { transport, context: { clock } } = this.#open;
    this.#open = undefined;
    try {
      // A TNC that leaves KISS drops the frames that it has not yet sent.
      const queued = this.#leave.length > 0 ? this.#air.remaining(clock.now()) : 0;
      if (queued > 0) await sleep(clock, Math.min(MAX_LEAVE_WAIT, queued + ACCESS_TIME));
      for (const command of this.#leave) await transport.write(command);
    } finally {
      await transport.close();
    }
  }

  async #write(type: number, payload: Uint8Array): Promise<void> {
    if (!this.#open) throw new AxError("the interface is not open");
    const out = new ByteWriter(0);
    writeKiss(out, type, payload);
    await this.#open.transport.write(out.take());
  }
}
