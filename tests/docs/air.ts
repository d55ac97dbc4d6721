import { decodeFrame, encodeFrame, Frame, isReceived, type Port, Station } from "@ax25/ax";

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
  const ports = Object.fromEntries(urls.map((url, index) => [`p${index}`, url]));
  const modems = stack.use(await Station.open({ call: "N0AIR", ports, onEvent() {} }));
  let latest: Port | undefined;
  const heard = new ReadableStream<Uint8Array>({
    start(stream) {
      modems.router.on(isReceived, (frame, port) => {
        latest = port;
        stream.enqueue(repeated(encodeFrame(frame)));
      });
    },
  });
  const air = {
    receive: () => heard,
    send(bytes: Uint8Array) {
      const frame = decodeFrame(repeated(bytes));
      // The example may have ended, and taken its port with it.
      if (frame instanceof Frame) latest?.send(frame).catch(() => {});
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
  return stack;
}
