/**
 * Replays of exchanges with peers that CI lacks. One scenario serves both to record and to replay:
 * with `AX_RECORD=1` it meets the real peer, in a network of its own, and rewrites its recording.
 */
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { connect, createServer, type Socket } from "node:net";
import { type Clock, type PortSettingsOptions, Station, type StationOptions } from "@ax25/ax";
import { VirtualClock } from "@ax25/ax/sim";
import { systemClock } from "../../../lib/base/clock.ts";
import { Running } from "../../support/command.ts";
import type { Needs } from "../../support/needs.ts";
import { testInNetwork } from "../../support/private_network.ts";
import { reservePort } from "../../support/reserved_port.ts";
import { Ax25 } from "./ax25.ts";
import { type End, type ProtocolClass, Recorder, Replayer, sleep } from "./session.ts";
import { formatTranscript, parseTranscript } from "./transcript.ts";

/** A replay in virtual time must pass with each of these, which shows that it allows for timing. */
const VARIANTS: Record<string, { delay(recorded: number): number; port?: PortSettingsOptions }> = {
  "as recorded": { delay: (recorded) => recorded },
  "with a faster peer": { delay: (recorded) => recorded / 4 },
  "with a slower peer": { delay: (recorded) => recorded + 50 },
  "with late acknowledgements": { delay: (recorded) => recorded, port: { t2: "700ms" } },
};
const FAST_PORT = { bitrate: 1_000_000, duplex: true, txdelay: "0ms", t1: "3s" };

/** How long both sides get to finish after the scenario, when recording. */
const SETTLE_MS = 3000;
/** How long ax is watched after the end of a recording, in virtual time. */
const SILENCE_MS = 30_000;

export class Rig {
  readonly #session: Recorder | Replayer;
  readonly #stack = new AsyncDisposableStack();
  readonly #port: PortSettingsOptions;
  readonly clock: Clock;

  constructor(session: Recorder | Replayer, port: PortSettingsOptions = {}) {
    this.#session = session;
    this.#port = port;
    this.clock = session.clock;
  }

  /** Keeps something until the exchange is over. */
  use<T extends AsyncDisposable | Disposable>(resource: T) {
    return this.#stack.use(resource);
  }

  /** Starts or drives the real peer. A replay skips this. */
  async whenRecording(work: () => unknown) {
    if (this.#session instanceof Recorder) await work();
  }

  async station(options: StationOptions) {
    return this.use(await Station.open({ clock: this.clock, ...options }));
  }

  sleep(time: number) {
    return sleep(this.clock, time);
  }

  /** Waits on the rig's clock. A replay that goes wrong ends the wait by failing. */
  async until(condition: () => unknown) {
    while (!condition()) {
      if (this.#stack.disposed) throw new Error(`gave up waiting for ${condition}`);
      await this.sleep(20);
    }
  }

  /** Joins ax to the peer, or to its recording. */
  async wire(name: string, Kind: ProtocolClass, ax: End, peer: () => End | Promise<End>) {
    if (this.#session instanceof Replayer) this.#session.attach(name, Kind, ax);
    else this.#session.attach(name, Kind, ax, await peer());
  }

  /** A station's port to a peer that has AXUDP on port `udp`, and sends to the next port up. */
  async port(name: string, udp: number, settings: PortSettingsOptions = {}) {
    const heard = new TransformStream<Uint8Array, Uint8Array>();
    const writer = heard.writable.getWriter();
    let send = (_: Uint8Array) => {};
    const ax: End = {
      write: (frame) => void writer.write(frame).catch(() => {}),
      onData: (handler) => send = handler,
    };
    await this.wire(name, Ax25, ax, async () => withFcs(await this.udp(udp + 1, udp)));
    return {
      interface: {
        receive: () => heard.readable,
        send: (frame: Uint8Array) => send(frame),
        close: () => void writer.close().catch(() => {}),
      },
      ...{ ...FAST_PORT, ...this.#port, ...settings },
    };
  }

  async udp(local: number, remote: number): Promise<End> {
    const socket = createSocket("udp4");
    await once(socket.bind(local, "127.0.0.1"), "listening");
    let isOpen = true;
    this.#stack.defer(() => void (isOpen = false, socket.close()));
    return {
      write: (bytes) => isOpen && socket.send(bytes, remote, "127.0.0.1"),
      onData: (handler) => socket.on("message", handler),
    };
  }

  /** The first TCP connection to a port, which `caller` is to make. */
  async accept(port: number, caller: () => unknown) {
    const server = createServer({ noDelay: true }).listen(port, "127.0.0.1");
    await once(server, "listening");
    try {
      const [[socket]] = await Promise.all([once(server, "connection"), caller()]);
      return this.#endOf(socket);
    } finally {
      server.close();
    }
  }

  /** A pseudo-terminal for a peer to open. */
  async pty(path: string) {
    const port = reservePort();
    const ends = [`pty,rawer,link=${path}`, `TCP:127.0.0.1:${port},nodelay`];
    return await this.accept(port, () => this.use(new Running("socat", ends)));
  }

  async dial(port: number) {
    const socket = connect({ port, host: "127.0.0.1", noDelay: true });
    await once(socket, "connect");
    return this.#endOf(socket);
  }

  /** Runs ax's side of the exchange. Virtual time passes only in here, so open stations first. */
  async play(work: () => Promise<unknown>) {
    const session = this.#session;
    if (session instanceof Recorder) return await work().then(() => this.sleep(SETTLE_MS));
    const silence = this.clock instanceof VirtualClock ? SILENCE_MS : 0;
    await this.#run(() => Promise.all([session.play(silence), work()]));
  }

  async [Symbol.asyncDispose]() {
    if (this.#session instanceof Replayer) this.#session.stop();
    await this.#run(() => this.#stack.disposeAsync());
  }

  #run(work: () => Promise<unknown>) {
    return this.clock instanceof VirtualClock ? this.clock.run(work, "1h") : work();
  }

  #endOf(socket: Socket): End {
    this.#stack.defer(() => void socket.destroy());
    socket.on("error", () => {});
    return { write: (bytes) => socket.write(bytes), onData: (take) => socket.on("data", take) };
  }
}

/** AXUDP is a frame and its CRC-16/X-25. */
function withFcs(udp: End): End {
  return {
    onData: (handler) => udp.onData((bytes) => handler(bytes.subarray(0, -2))),
    write(frame) {
      let crc = 0xffff;
      for (const byte of frame) {
        crc ^= byte;
        for (let bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0x8408 : 0);
      }
      udp.write(Uint8Array.of(...frame, ~crc, ~crc >> 8));
    },
  };
}

interface Options {
  /** The name of the file in `recordings/`. */
  recording: string;
  /** What recording needs. Defaults to LinBPQ. */
  needs?: Needs;
  /** For a scenario with real sockets or the real command. The peer then never pauses. */
  realTime?: boolean;
}

export function replayTest(name: string, options: Options, scenario: (rig: Rig) => Promise<void>) {
  const { recording, needs = { env: ["LINBPQ"], programs: ["socat"] }, realTime } = options;
  const file = new URL(`recordings/${recording}.txt`, import.meta.url);
  if (Deno.env.get("AX_RECORD")) {
    return testInNetwork(needs, name, async () => {
      const recorder = new Recorder(systemClock);
      await using rig = new Rig(recorder);
      await scenario(rig).catch((error) => {
        console.error(formatTranscript(name, recorder.entries));
        throw error;
      });
      Deno.writeTextFileSync(file, formatTranscript(name, recorder.entries));
    });
  }
  Deno.test(`replay: ${name}`, async (test) => {
    const entries = parseTranscript(Deno.readTextFileSync(file));
    if (realTime) {
      const timing = { delay: () => 0, tick: 10, timeout: 60_000 };
      await using rig = new Rig(new Replayer(systemClock, entries, timing));
      return await scenario(rig);
    }
    for (const [variant, { delay, port }] of Object.entries(VARIANTS)) {
      await test.step(variant, async () => {
        const timing = { delay, tick: 50, timeout: 600_000 };
        await using rig = new Rig(new Replayer(new VirtualClock(), entries, timing), port);
        await scenario(rig);
      });
    }
  });
}
