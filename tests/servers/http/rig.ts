import { concat } from "../../../lib/base/bytes.ts";
import { createFrame } from "../../../lib/ax25/frame/create.ts";
import { encodeFrame } from "../../../lib/ax25/frame/encode.ts";
import { encodeKiss, KISS } from "../../../lib/ax25/framing/kiss.ts";
import { type Running, startAx } from "../../support/command.ts";
import { Socket } from "../../support/socket.ts";
import { modem } from "../../support/tnc.ts";
import { until } from "../../support/until.ts";

export const TOKEN = "0123456789abcdef-token";
export const NO_TOKEN = { env: { AX_HTTP_TOKEN: "" } };

type Fields = Parameters<typeof createFrame>[0];

export function ui(src: string, info: string): Fields {
  return { src, dest: "APRS", info };
}

export function kissOf(frames: Fields[]) {
  return concat(frames.map((fields) => encodeKiss(KISS.data, encodeFrame(createFrame(fields)))));
}

/** Where a running command has said that its dashboard is. */
export async function dashboardUrl(running: Running) {
  const pattern = /http: listening on (http:\S+)\n/;
  await running.shows(pattern);
  return pattern.exec(running.stderr)![1];
}

/** A real command with a dashboard, on a modem at whose far end the test sits. */
export async function dashboard(address = "0", command = ["serve", "--call", "N0CALL"]) {
  using listener = modem();
  const running = startAx([...command, listener.url, "--http", address], NO_TOKEN);
  const failed = running.exited.then(() => Promise.reject(new Error(running.stderr)));
  const tnc = new Socket(await Promise.race([listener.accept(), failed]));
  const url = await dashboardUrl(running);
  const headers = { authorization: `Bearer ${TOKEN}` };
  const get = async (path: string) => (await fetch(url + path, { headers })).json();
  let heard = 0;
  return {
    running,
    tnc,
    url,
    get,
    /** Waits until the dashboard has them all. */
    async hear(...frames: Fields[]) {
      await tnc.write(kissOf(frames));
      heard += frames.length;
      await until(async () => (await get("/api/station")).ports[0].received.frames === heard);
    },
    /** Sends a request that `fetch` would not, and gives the whole reply. */
    async raw(...lines: string[]) {
      using socket = await Socket.to(url);
      await socket.write(`${lines.join("\r\n")}\r\n\r\n`);
      await socket.ended;
      return socket.text;
    },
    async [Symbol.asyncDispose]() {
      await running[Symbol.asyncDispose]();
      tnc[Symbol.dispose]();
    },
  };
}

/** A short connection in which the caller sends `text`. */
export function conversation(text: string): Fields[] {
  const [there, back] = [{ src: "N0HAM", dest: "N0BBS" }, { src: "N0BBS", dest: "N0HAM" }];
  return [
    { ...there, type: "SABM", pf: true },
    { ...back, type: "UA", cr: "response", pf: true },
    { ...there, type: "I", ns: 0, nr: 0, info: text },
    { ...back, type: "RR", cr: "response", nr: 1 },
  ];
}
