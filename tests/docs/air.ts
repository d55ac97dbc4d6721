import {
  createFrame,
  decodeFrame,
  encodeFrame,
  Frame,
  type FrameOptions,
  isReceived,
  Station,
} from "@ax25/ax";
import { until } from "../support/until.ts";

/** The stations that examples call. */
const CALLED = ["N0BBS", "N0BBS-1", "N0ECHO", "N0CALL-5", "N0CALL-6"];

/** The frame as it is once every digipeater in its path has repeated it. */
function repeated(frame: Uint8Array) {
  const bytes = frame.slice();
  for (let ssid = 20; (bytes[ssid - 7] & 1) === 0; ssid += 7) bytes[ssid] |= 0x80;
  return bytes;
}

/**
 * The far end of the given ports: the node TOWN, whose apps greet, answer one line and hang up.
 * With `listens` off they hang up after the greeting.
 */
export async function openAir(urls: string[], listens: boolean) {
  const stack = new AsyncDisposableStack();
  const ports = Object.fromEntries(
    urls.map((url, index) => [`p${index}`, { url, bitrate: 1_000_000 }]),
  );
  const modems = stack.use(await Station.open({ call: "N0AIR", ports, onEvent() {} }));
  let [latest] = modems.ports.values();
  const heard: string[] = [];
  const frames = new ReadableStream<Uint8Array>({
    start(stream) {
      modems.router.on(isReceived, (frame, port) => {
        latest = port;
        heard.push(`${frame}`);
        stream.enqueue(repeated(encodeFrame(frame)));
      });
    },
  });
  const air = {
    receive: () => frames,
    send(bytes: Uint8Array) {
      const frame = decodeFrame(repeated(bytes));
      // The example may have ended, and taken its port with it.
      if (frame instanceof Frame) latest.send(frame).catch(() => {});
    },
  };
  const town = await Station.open({
    call: "N0NODE",
    alias: "TOWN",
    ports: { air: { interface: air, quality: 150, bitrate: 1_000_000, txdelay: "0ms" } },
    onEvent() {},
  });
  for (const call of ["N0NODE", ...CALLED]) {
    town.addApp(async (caller) => {
      await caller.writeLine("Welcome");
      if (listens && await caller.readLine() !== undefined) await caller.writeLine("73");
    }, { call, ssid: call.includes("-") ? undefined : 0 });
  }
  stack.defer(async () => {
    for (const connection of town.connections) connection.abort();
    await town.close();
  });
  return Object.assign(stack, {
    /** The monitor lines of all that the example has sent. */
    heard,
    call: (call: string) => town.connect(call, { port: "air" }),
    /** Sends frames, ever less often, until they have had their effect. A port may be slow to open. */
    play(frames: FrameOptions[], done: () => boolean, account: () => string) {
      let [round, due] = [0, 0];
      return until(() => {
        if (done()) return true;
        if (performance.now() < due) return false;
        due = performance.now() + Math.min(1500, 100 * ++round);
        for (const frame of frames) {
          const info = frame.type ? undefined : `>Mobile ${round}`;
          latest.send(createFrame({ info, ...frame })).catch(() => {});
        }
        return false;
      }, () => `the effect of frames on: ${account()}\nHeard: ${heard}`);
    },
  });
}
