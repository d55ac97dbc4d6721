import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createFrame, encodeFrame } from "@ax25/ax";
import { startAx } from "../support/command.ts";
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
