// An interface of one's own, in which each WebSocket message is one frame. It answers with an echo:
// deno run -A websocket_port.ts ws://localhost:9000 N0CALL
import { type Interface, Station } from "@ax25/ax";
import { echo } from "@ax25/ax/apps";

/** Beyond this many waiting frames, new ones are lost, as they would be on the air. */
const MAX_WAITING = 1000;

function webSocketInterface(url: string): Interface {
  let socket: WebSocket;
  let frames: ReadableStream<Uint8Array>;
  return {
    // The station calls this again, with back-off, whenever the stream fails.
    open: (): Promise<void> =>
      new Promise((resolve, reject) => {
        socket = Object.assign(new WebSocket(url), { binaryType: "arraybuffer" });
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
        }, { highWaterMark: MAX_WAITING });
      }),
    receive: (): AsyncIterable<Uint8Array> => frames,
    send: (frame): void => socket.send(new Uint8Array(frame)),
    close: (): void => socket.close(),
  };
}

const [url, call] = Deno.args;
if (!call) throw new Error("usage: websocket_port.ts URL CALL");
const station = await Station.open({
  call,
  ports: { web: webSocketInterface(url) },
  onEvent: ({ message }) => console.error(message),
});
station.addApp(echo);
