import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { KissDeframer } from "../../lib/ax25/framing/kiss_deframer.ts";
import { type Connection, createFrame, decodeFrame, Frame, Station } from "../../lib/mod.ts";
import { reservePort } from "../support/reserved_port.ts";
import { until } from "../support/until.ts";

/** Settings under which a link on loopback waits for no airtime. */
const FAST = "bitrate=100000000";

/**
 * The station N0BBS, on a KISS channel over loopback TCP that `ax connect` can join. The settings
 * go into the URL that both ends use, because XID gives a link the greater T1 and N2 of the two.
 */
export async function startPeer(settings = "") {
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
  }).listen(reservePort(), "127.0.0.1");
  await once(server, "listening");

  const url = `tcp://127.0.0.1:${(server.address() as AddressInfo).port}?${FAST}${settings}`;
  const station = stack.use(await Station.open({ call: "N0BBS", ports: { air: url } }));
  const callers: Connection[] = [];
  station.listen((caller) => {
    callers.push(caller);
    return caller.closed.then(() => {});
  });
  // With its port down, the station does not wait for a caller that has been killed.
  stack.defer(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
    return until(() => station.ports.get("air")?.state !== "up");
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
    /** Starts the link again, as a station does that has lost track of it. */
    reset: () =>
      station.ports.get("air")?.send(
        createFrame({ src: "N0BBS", dest: "N0CALL", type: "SABME", pf: true }),
      ),
    /** Stops the channel from carrying frames, or lets it go on. */
    silence: (on = true) => silent = on,
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}
