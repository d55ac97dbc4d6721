// What an example expects to find: devices, modems, engines, brokers and servers.
import assert from "node:assert/strict";
import { readStationFile, RunningStation } from "@ax25/ax/config";
import { run, Running } from "../support/command.ts";
import { openAir } from "./air.ts";

const LOOPBACK = "127.0.0.1";

/** The example with its hosts on loopback, and its devices and absolute paths in the folder. */
export function confine(text: string, folder: string) {
  // A partner must not have the address of a port that listens on the same number.
  const host = /\blocal[=:]/.test(text) ? "127.0.0.2" : LOOPBACK;
  const confined = text
    .replace(/\b[\w-]+\.example\b|\[2001:db8:[\da-f:]*\]/g, host)
    .replace(/(?<![\w./~])\/(dev\/(?!null)|(tmp|etc|home|var|run|usr\/local)\/)/g, `${folder}$&`)
    .replace(/\buser packet\b/, "user root");
  for (const [, host] of confined.matchAll(/\w:\/\/(\[.*?\]|[\w.-]+)/g)) {
    assert.match(host, /^(localhost|127\.0\.0\.\d|0\.0\.0\.0|\d+)$/, "name hosts NAME.example");
  }
  return confined;
}

/** A server that greets, and then takes anything. */
function lineServer(port: number) {
  const listener = Deno.listen({ hostname: LOOPBACK, port });
  const greeting = new TextEncoder().encode("# stand-in\r\n");
  (async () => {
    for await (const client of listener) {
      client.write(greeting).then(() => client.readable.pipeTo(new WritableStream()))
        .catch(() => {});
    }
  })();
  return listener;
}

async function broker(folder: string, tls: boolean) {
  const settings = ["user root", "allow_anonymous true", `listener 1883 ${LOOPBACK}`];
  if (tls) {
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=broker";
    const more = `-addext subjectAltName=IP:${LOOPBACK} -addext basicConstraints=CA:FALSE`;
    await run("openssl", `${request} ${more} -keyout key.pem -out ca.pem`.split(" "), {
      cwd: folder,
    });
    settings.push(`listener 8883 ${LOOPBACK}`, "certfile ca.pem", "keyfile key.pem");
  }
  Deno.writeTextFileSync(`${folder}/mosquitto.conf`, settings.join("\n") + "\n");
  const running = new Running("mosquitto", ["-c", "mosquitto.conf"], { cwd: folder });
  await running.shows(/ running\n/);
  return running;
}

/** A station with two radios and these listeners. */
async function engine(folder: string, listen: Record<string, number>) {
  const ports = { a: `tcp://${LOOPBACK}:8101`, b: `tcp://${LOOPBACK}:8102` };
  const path = `${folder}/engine.yaml`;
  const file = { call: "N0ENG", data: "engine", id: false, heard: false, ports, listen };
  Deno.writeTextFileSync(path, JSON.stringify(file));
  return await RunningStation.start(await readStationFile(path));
}

/** Starts whatever the text of an example names. */
export async function startStandIns(text: string, folder: string) {
  await using stack = new AsyncDisposableStack();
  const all = (pattern: RegExp) => [...new Set(text.match(pattern))];
  const listen = {
    ...(/agw:\/\/|AgwClient/.test(text) && { agw: 8000 }),
    ...(/ws:\/\/\S+\/rhp/.test(text) && { rhp: 9000 }),
    ...(/^curl .*:8080/m.test(text) && { http: 8080 }),
  };
  const hasEngine = Object.keys(listen).length > 0;
  if (/mqtts?:\/\/|mosquitto_/.test(text)) stack.use(await broker(folder, /mqtts:/.test(text)));
  const checksum = /\bchecksum: (\w+)/.exec(text)?.[1];
  const urls = [
    ...all(/\/dev\/(tty|serial\/)[\w/-]+/g).map((device) => {
      Deno.mkdirSync(folder + device.replace(/[^/]+$/, ""), { recursive: true });
      return `pty:${folder}${device}${checksum ? `?checksum=${checksum}` : ""}`;
    }),
    ...all(/(?<=\btcp:\/\/[\w.]+:)\d+/g).map((port) => `tcp-listen://${port}`),
    ...all(/(?<=\baxtcp:\/\/[\w.]+:)\d+/g).map((port) => `axtcp-listen://${port}`),
    ...all(/(?<=ax connect '?axudp:\/\/[\w.]+:)\d+/g)
      .map((port) => `axudp:?local=${LOOPBACK}:${port}&allow=${LOOPBACK}`),
    ...hasEngine ? ["tcp-listen://8101", "tcp-listen://8102"] : [],
  ];
  const listens = !text.includes("< /dev/null");
  const air = urls.length > 0 ? stack.use(await openAir(urls, listens)) : undefined;
  if (hasEngine) {
    const running = await engine(folder, listen);
    stack.defer(() => running.close());
  }
  for (const port of all(/(?<=\b(server|to): "?[\w.]+\.example:)\d+/g)) {
    stack.use(lineServer(Number(port)));
  }
  for (const port of all(/(?<=ws:\/\/localhost:)\d+/g)) {
    const options = { hostname: LOOPBACK, port: Number(port), onListen() {} };
    stack.use(Deno.serve(options, (request) => Deno.upgradeWebSocket(request).response));
  }
  return Object.assign(stack.move(), { air });
}
