import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { KissDeframer } from "../../lib/framing/kiss_deframer.ts";
import { type Connection, decodeFrame, Frame, Station } from "../../lib/mod.ts";
import { until } from "../support/until.ts";

/** Settings under which a link on loopback waits for no airtime. */
const FAST = "bitrate=100000000";

/** The station N0BBS, on a KISS channel over loopback TCP that `ax connect` can join. */
export async function startPeer() {
  const stack = new AsyncDisposableStack();
  const sockets = new Set<Socket>();
  /** The type of each frame from N0CALL. */
  const sent: string[] = [];
  let silent = false;

  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    const deframer = new KissDeframer({
      frame(_type, bytes) {
        const frame = decodeFrame(bytes);
        if (frame instanceof Frame && frame.src.call === "N0CALL") sent.push(frame.type);
      },
      damaged: () => sent.push("damaged"),
    });
    socket.on("error", () => socket.destroy()).on("close", () => sockets.delete(socket));
    socket.on("data", (bytes: Uint8Array) => {
      deframer.push(bytes);
      for (const other of sockets) if (other !== socket && !silent) other.write(bytes);
    });
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  stack.defer(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });

  const url = `tcp://127.0.0.1:${(server.address() as AddressInfo).port}?${FAST}`;
  const station = stack.use(await Station.open({ call: "N0BBS", ports: { air: url } }));
  const callers: Connection[] = [];
  station.listen((caller) => {
    callers.push(caller);
    return caller.closed.then(() => {});
  });
  stack.defer(() => {
    silent = false;
    for (const caller of callers) caller.abort();
  });

  return {
    url,
    station,
    sent,
    /** The arguments of a call to this station. */
    args: (...flags: string[]) => ["connect", url, "N0BBS", "--call", "N0CALL", ...flags],
    async caller() {
      await until(() => callers.length > 0, "a call");
      return callers[0];
    },
    /** Stops the channel from carrying frames, or lets it go on. */
    silence: (on = true) => silent = on,
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

/** All that a connection receives until the other end hangs up. */
export function readAll(connection: Connection) {
  return new Response(connection.readable).bytes();
}
