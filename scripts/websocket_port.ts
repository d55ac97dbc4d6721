// A kind of port of one's own, in which each WebSocket message is one frame. As a plugin:
//   ax monitor ws://localhost:9000 --plugin websocket_port.ts
// Run by itself, it answers calls with an echo:
//   deno run -A websocket_port.ts ws://localhost:9000 N0CALL
import { type Interface, registerScheme, Station } from "@ax25/ax";
import { echo } from "@ax25/ax/apps";

const CLOSE_TIMEOUT_MS = 2000;

for (const scheme of ["ws", "wss"]) {
  registerScheme(scheme, {
    settings: {
      // The subprotocol to ask the server for.
      protocol: (text) => text,
      // Beyond this many waiting frames, new ones are lost, as they would be on the air.
      queue(text = "1000") {
        if (/^[1-9]\d{0,4}$/.test(text)) return Number(text);
        throw new Error("must be a number from 1 to 99999");
      },
    },
    create: ({ address }, { protocol, queue }) => webSocketInterface(address, protocol, queue),
  });
}

function webSocketInterface(url: string, protocol: string | undefined, queue: number): Interface {
  let socket: WebSocket;
  let frames: ReadableStream<Uint8Array>;
  return {
    // The station calls this again, with back-off, whenever the stream fails.
    open: (): Promise<void> =>
      new Promise((resolve, reject) => {
        socket = Object.assign(new WebSocket(url, protocol), { binaryType: "arraybuffer" });
        socket.onopen = (): void => resolve();
        socket.onerror = (): void => reject(new Error(`cannot reach ${url}`));
        frames = new ReadableStream({
          start(stream): void {
            socket.onclose = (): void => stream.error(new Error(`${url} closed`));
            socket.onmessage = ({ data }): void => {
              if (data instanceof ArrayBuffer && stream.desiredSize) {
                stream.enqueue(new Uint8Array(data));
              }
            };
          },
        }, { highWaterMark: queue });
      }),
    receive: (): AsyncIterable<Uint8Array> => frames,
    send: (frame): void => socket.send(new Uint8Array(frame)),
    // A command may exit at once, so this waits until the last frames have left.
    close: (): Promise<void> =>
      new Promise((resolve) => {
        if (!socket || socket.readyState === WebSocket.CLOSED) return resolve();
        const timer = setTimeout(resolve, CLOSE_TIMEOUT_MS);
        socket.onclose = (): void => resolve(clearTimeout(timer));
        socket.close();
      }),
  };
}

if (import.meta.main) {
  const [url, call] = Deno.args;
  if (!call) throw new Error("usage: websocket_port.ts URL CALL");
  const station = await Station.open({
    call,
    ports: { web: url },
    onEvent: ({ message }) => console.error(message),
  });
  station.addApp(echo);
}
