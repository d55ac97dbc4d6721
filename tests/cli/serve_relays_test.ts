import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createFrame, decodeFrame, encodeFrame } from "@ax25/ax";
import { startAx } from "../support/command.ts";
import { Socket } from "../support/socket.ts";
import { tempFolder } from "../support/temp.ts";
import { modem } from "../support/tnc.ts";
import { until } from "../support/until.ts";

/** Gathers what comes on a socket, as Latin-1. */
function talk(socket: Deno.Conn) {
  const end = {
    text: "",
    say: (data: string | Uint8Array) => socket.write(Buffer.from(data)),
    gets: (text: string) => until(() => end.text.includes(text), () => `${text} in ${end.text}`),
    async [Symbol.asyncDispose]() {
      socket.close();
      await reading;
    },
  };
  const reading = (async () => {
    for (let buffer = Buffer.alloc(4096), count; (count = await socket.read(buffer));) {
      end.text += buffer.toString("latin1", 0, count);
    }
  })().catch(() => {});
  return end;
}

Deno.test("ax serve repeats, pipes, gates both ways and shows it all to an APRS program", async () => {
  using folder = tempFolder();
  using vhf = modem(), uhf = modem(), internet = modem();
  const config = folder.file(
    "station.yaml",
    [
      "call: N0DIG",
      `ports: { vhf: "${vhf.url}", uhf: "${uhf.url}" }`,
      "digi: { ports: [vhf], fill-in: true }",
      "pipes: [{ from: vhf, to: uhf, filter: aprs position }]",
      `igate: { server: "127.0.0.1:${internet.addr.port}", passcode: 1, transmit: true }`,
      "listen: { aprs: { address: 0, ports: [vhf] } }",
    ].join("\n"),
  );
  await using serve = startAx(["serve", "--config", config]);
  await serve.shows(/aprs: listening on 127.0.0.1:\d+\n/);
  const port = Number(/aprs: listening on 127.0.0.1:(\d+)/.exec(serve.stderr)![1]);
  await using radio = talk(await vhf.accept()), other = talk(await uhf.accept());
  await using program = talk(await Deno.connect({ hostname: "127.0.0.1", port }));
  await program.say("user N0USR pass -1 vers test 1\r\nN0USR>APRS:>not for the air\r\n");
  await program.gets("# logresp N0USR unverified, server N0DIG\r\n");
  await serve.shows(/only shows them/);

  (await internet.accept()).close();
  await serve.shows(/igate: lost .* \(trying again in 2s\)/);
  await using server = talk(await internet.accept());
  await server.gets("user N0DIG pass 1 vers ax ");
  await server.say("# test\r\n# logresp N0DIG verified, server TEST\r\n");
  await serve.shows(/igate: logged in/);

  const info = "!4903.50N/07201.75W>";
  const frame = createFrame({ src: "N0CAR", dest: "APRS", via: "WIDE1-1", info });
  await radio.say(Uint8Array.of(0xc0, 0, ...encodeFrame(frame), 0xc0));
  await Promise.all([radio.gets(info), other.gets(info)]);
  await server.gets(`N0CAR>APRS,WIDE1-1,qAR,N0DIG:${info}\r\n`);
  await server.say("N0NET>APRS,TCPIP*,qAC,TEST::N0CAR    :Hi{1\r\n");
  const wrapped = "}N0NET>APRS,TCPIP,N0DIG*::N0CAR    :Hi{1";
  await Promise.all([radio.gets(wrapped), program.gets(`${wrapped}\r\n`)]);
  assert.deepEqual(program.text.split("\r\n").filter((line) => /^\w/.test(line)), [
    `N0CAR>APRS,WIDE1-1:${info}`,
    `N0CAR>APRS,N0DIG*:${info}`,
    `N0DIG>APZAX:${wrapped}`,
  ]);
  assert.match(serve.stderr, /digi: vhf repeat \(for WIDE1-1\)/);
  assert.doesNotMatch(radio.text + other.text + server.text, /not for the air/);
  serve.kill("SIGTERM");
  assert.equal(await serve.exited, 0);
});

Deno.test("ax serve puts on the air only the messages that the iGate's rules allow", async () => {
  using folder = tempFolder();
  using vhf = modem(), internet = modem();
  const config = folder.file(
    "station.yaml",
    [
      "call: N0DIG",
      "id: false",
      `ports: { vhf: "${vhf.url}" }`,
      `igate:\n  server: 127.0.0.1:${internet.addr.port}\n  passcode: 1`,
      "  transmit: { via: WIDE1-1, maxhops: 0, rate: 3 }",
    ].join("\n"),
  );
  await using serve = startAx(["serve", "--config", config]);
  await using radio = talk(await vhf.accept()), server = talk(await internet.accept());
  await server.gets("user N0DIG");
  await server.say("# logresp N0DIG verified, server TEST\r\n");
  await serve.shows(/igate: logged in/);
  for (const [src, via] of [["N0CAR", ""], ["N0BUS", ""], ["N0FAR", "N0HOP*"]]) {
    const frame = createFrame({ src, dest: "APRS", via, info: ">Here" });
    await radio.say(Uint8Array.of(0xc0, 0, ...encodeFrame(frame), 0xc0));
    await server.gets(`${src}>APRS`);
  }

  const position = "!4903.50N/07201.75W-";
  await server.say([
    `N0NET>APRS,TCPIP*,qAC,TEST:${position}before any message`,
    "N0NET>APRS,TCPIP*,qAC,TEST::N0GONE   :never heard",
    "N0NET>APRS,TCPIP*,qAC,TEST::N0FAR    :out of reach",
    "N0NET>APRS,TCPXX*,qAX,TEST::N0CAR    :unverified",
    "N0BUS>APRS,qAR,N0GATE::N0CAR    :from nearby",
    `N0NET>APRS,TCPIP*,qAC,TEST::N0CAR    :${"long".repeat(70)}`,
    "N0NET>APRS,TCPIP*,qAC,TEST::N0CAR    :One{1",
    "N0NET>APRS,TCPIP*,qAC,OTHER::N0CAR    :One{1",
    `N0NET>APRS,TCPIP*,qAC,TEST:${position}first`,
    `N0NET>APRS,TCPIP*,qAC,TEST:${position}second`,
    "N0NET>APRS,TCPIP*,qAC,TEST::N0CAR    :ack7",
    "N0NET>APRS,TCPIP*,qAC,TEST::N0CAR    :Too many{2\r\n",
  ].join("\r\n"));
  await Promise.all([serve.shows(/over the rate/), radio.gets("ack7\xc0")]);
  serve.kill("SIGTERM");
  assert.equal(await serve.exited, 0);
  assert.deepEqual([...serve.stderr.matchAll(/not sent on vhf \((.*?)\)/g)].map(([, why]) => why), [
    "its path forbids it",
    "N0BUS is on the radio too",
    "it is too long",
    "it is a duplicate",
    "it is over the rate",
  ]);
  assert.deepEqual(
    radio.text.split("\xc0").filter(Boolean)
      .map((kiss) => `${decodeFrame(Buffer.from(kiss.slice(1), "latin1"))}`),
    [":N0CAR    :One{1", `${position}first`, ":N0CAR    :ack7"]
      .map((text) => `N0DIG>APZAX,WIDE1-1:}N0NET>APRS,TCPIP,N0DIG*:${text}`),
  );
});

const LISTENER = `import { isReceived } from "@ax25/ax";
export default {
  start({ station, log }) {
    station.router.on(isReceived, (frame) => log("saw " + frame.src));
    return { serve() {} };
  },
};`;

for (const order of [["old", "vhf"], ["vhf", "old"]]) {
  Deno.test(`every service gets all of a replay, with the ports in the order ${order}`, async () => {
    using folder = tempFolder();
    using vhf = modem(), internet = modem();
    const callers = ["N1CALL", "N2CALL", "N3CALL"];
    const lines = callers.map((call) => `${call}>APRS:>from ${call}\n`);
    const urls: Record<string, string> = {
      old: `file:${folder.file("old.txt", lines.join(""))}`,
      vhf: vhf.url,
    };
    folder.file("listener.ts", LISTENER);
    const config = folder.file(
      "station.yaml",
      `
call: N0DIG
ports: { ${order.map((name) => `${name}: "${urls[name]}"`).join(", ")} }
pipes: [{ from: old, to: vhf }]
igate: { server: "127.0.0.1:${internet.addr.port}", passcode: 1 }
apps: [./listener.ts]
`,
    );
    await using serve = startAx(["serve", "--config", config]);
    using radio = new Socket(await vhf.accept());
    using server = new Socket(await internet.accept());
    await server.write("# logresp N0DIG verified, server TEST\r\n");
    await serve.shows(/saw N1CALL.*saw N2CALL.*saw N3CALL/s);
    await until(() => callers.every((call) => server.text.includes(`from ${call}`)));
    await until(
      () => /from N1CALL.*from N2CALL.*from N3CALL/s.test(radio.text),
      () => serve.stderr,
    );
  });
}

Deno.test("a pipe gets all of a replay that a reload adds with it", async () => {
  using folder = tempFolder();
  using vhf = modem();
  const write = (rest: string) => folder.file("station.yaml", `call: N0DIG\nports:\n${rest}`);
  const port = `  vhf: "${vhf.url}"\n`;
  await using serve = startAx(["serve", "--config", write(port)]);
  using radio = new Socket(await vhf.accept());
  await serve.shows(/N0DIG is on vhf/);
  const replay = folder.file("old.txt", "N1CALL>APRS:>replayed\n");
  // The replay would be over while the ports after it open.
  const later = [1, 2, 3, 4].map((n) =>
    `  later${n}: file:${folder.file(`${n}.txt`, "N1CALL>ID:a\n")}\n`
  );
  write(`  old: file:${replay}\n${later.join("")}${port}pipes: [{ from: old, to: vhf }]`);
  serve.kill("SIGHUP");
  await until(() => radio.text.includes("replayed"), () => serve.stderr);
});
