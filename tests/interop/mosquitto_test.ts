import assert from "node:assert/strict";
import { createFrame, encodeFrame, Station } from "@ax25/ax";
import { ByteWriter } from "../../lib/base/byte_writer.ts";
import { writeKiss } from "../../lib/ax25/framing/kiss.ts";
import { ax, jsonLines, run, startAx } from "../support/command.ts";
import { conforms } from "../support/conformance.ts";
import { MOSQUITTO, Mosquitto } from "../support/mosquitto.ts";
import { testWith } from "../support/needs.ts";
import { Socket } from "../support/socket.ts";
import { tempFolder } from "../support/temp.ts";
import { modem } from "../support/tnc.ts";
import { until } from "../support/until.ts";

/** A real `ax serve` with one modem, at whose other side the test sits. */
async function site(call: string, mqtt: string | object) {
  await using stack = new AsyncDisposableStack();
  const [folder, listener] = [stack.use(tempFolder()), stack.use(modem())];
  const settings = { call, mqtt, id: false, ports: { vhf: listener.url }, apps: [{ use: "echo" }] };
  const file = folder.file("station.yaml", JSON.stringify(settings));
  const serve = stack.use(startAx(["serve", "--config", file]));
  const failed = serve.exited.then(() => assert.fail(serve.stderr));
  const air = stack.use(new Socket(await Promise.race([listener.accept(), failed])));
  const hear = (info: string, type: "UI" | "SABM" = "UI") => {
    const out = new ByteWriter();
    writeKiss(out, 0, encodeFrame(createFrame({ src: "N0CAR", dest: call, type, info })));
    return air.write(out.take());
  };
  return Object.assign(stack.move(), { serve, air, hear });
}

conforms({
  name: "an MQTT broker",
  needs: MOSQUITTO,
  async ends(stack) {
    const { url } = stack.use(await Mosquitto.start());
    return [`${url}/lan`, `${url}/lan`];
  },
});

testWith(MOSQUITTO, "two stations are watched through a broker that restarts", async () => {
  await using broker = await Mosquitto.start();
  await using hill = await site("N0HILL", broker.url);
  await using dale = await site("N0DALE", { url: `${broker.url}/ax`, site: "dale" });
  await using monitor = startAx(["monitor", `${broker.url}/ax/#`, "-f", "json"]);
  await Promise.all([monitor.shows(/N0HILL is online/), monitor.shows(/dale is online/)]);
  const both = (text: string) => Promise.all([hill.hear(text), dale.hear(text)]);
  // A message whose confirmation the restart cut off comes twice.
  const seen = () => [
    ...new Set(jsonLines(monitor.stdout).map((r) => `${r.port} ${r.dir} ${r.text ?? r.type}`)),
  ];
  const sees = (count: number) => until(() => seen().length >= count, () => `${seen()}`);

  await both("before");
  await sees(2);
  await broker.stop();
  await Promise.all([hill.serve, dale.serve, monitor].map((each) => each.shows(/lost /)));
  await both("during");
  await broker.start();
  await sees(4);
  await both("after");
  await hill.hear("", "SABM");
  await sees(8);
  const from = (port: string) => seen().filter((line) => line.startsWith(port));
  assert.deepEqual(from("dale"), ["before", "during", "after"].map((t) => `dale/vhf rx ${t}`));
  assert.deepEqual(
    from("N0HILL").slice(0, 5),
    ["rx before", "rx during", "rx after", "rx SABM", "tx UA"].map((t) => `N0HILL/vhf ${t}`),
  );

  await using other = await broker.subscribe("ax/#");
  dale.serve.kill();
  await other.shows(/ax\/dale\/status {"site":"dale","status":"offline"}/);
  await until(() => /dale is offline\n$/.test(monitor.stderr), () => monitor.stderr);
});

testWith(MOSQUITTO, "frames, link events and a polite end are published", async () => {
  await using broker = await Mosquitto.start();
  await using client = await broker.subscribe("net/#");
  await using hill = await site("N0HILL", { url: `${broker.url}/net`, filter: "not text secret" });
  await hill.hear("secret");
  await hill.hear(">Hello");
  await hill.hear("", "SABM");
  await client.shows(/"event":"connected"/);
  hill.air[Symbol.dispose]();
  await client.shows(/"event":"port-down"/);
  hill.serve.kill("SIGTERM");
  await client.shows(/offline/);
  const [status, frame] = client.stdout.split("\n");
  assert.equal(status, 'net/N0HILL/status {"site":"N0HILL","status":"online"}');
  assert.match(frame, /^net\/N0HILL\/frames\/vhf\/rx {"site":"N0HILL","time":.*"text":">Hello"/);
  assert.match(client.stdout, /events {"site":"N0HILL",.*"event":"disconnected".*\n.*offline/);
});

testWith(MOSQUITTO, "while the broker is away, only the newest messages are kept", async () => {
  await using broker = await Mosquitto.start();
  await using monitor = startAx(["monitor", `${broker.url}/ax/#`, "-f", "json"]);
  await monitor.shows(/listening/);
  await broker.stop();
  await using hill = await site("N0HILL", { url: broker.url, buffer: 2 });
  await hill.serve.shows(/cannot reach .*connection refused/);
  for (const text of ["a", "b", "c"]) await hill.hear(text);
  await hill.serve.shows(/the buffer is full/);
  await broker.start();
  await monitor.shows(/"text":"c".*\n/);
  assert.deepEqual(jsonLines(monitor.stdout).map(({ text }) => text), ["b", "c"]);
  await hill.serve.shows(/messages dropped: 1/);
});

testWith(MOSQUITTO, "a topic transmits only where that is enabled, and within rules", async () => {
  await using broker = await Mosquitto.start();
  const record = (text: string, more = {}) => ({ src: "N0HILL-5", dest: "ID", text, ...more });
  const topic = "ax/N0HILL/transmit/vhf";
  await broker.publish(topic, record("stale"), "--retain");
  await using hill = await site("N0HILL", { url: broker.url, transmit: { rate: 2 } });
  await using shut = await site("N0HILL", { url: broker.url, site: "shut" });
  await Promise.all([hill, shut].map(({ serve }) => serve.shows(/mqtt: connected/)));
  await broker.publish("ax/shut/transmit/vhf", record("no"));
  await broker.publish("ax/N0HILL/transmit/uhf", record("no"));
  const bad = [{ src: "N0EVIL" }, { type: "SABM", text: "" }, { text: "x".repeat(257) }];
  for (const more of bad) await broker.publish(topic, record("no", more));
  await broker.publish(topic, "no");
  for (const text of ["one", "two", "three"]) await broker.publish(topic, record(text));
  await hill.serve.shows(/has sent its 2 for the minute/);
  await until(() => hill.air.text.includes("two"));
  const sent = await ax(["decode", "-f", "tnc2"], { input: Uint8Array.fromHex(hill.air.hex) });
  assert.equal(sent.stdout, "N0HILL-5>ID:one\nN0HILL-5>ID:two\n");
  assert.equal(hill.serve.stderr.match(/not sent/g)?.length, 7, hill.serve.stderr);
  assert.equal(shut.air.hex, "");
});

testWith(MOSQUITTO, "a port hears others but not itself, and outlives odd messages", async () => {
  await using broker = await Mosquitto.start();
  await broker.publish("lan", { src: "N0OLD", dest: "ID" }, "--retain");
  await using station = await Station.open({ call: "N0CALL", ports: { a: `${broker.url}/lan` } });
  const heard: string[] = [];
  station.router.watch(({ frame, dir }) =>
    heard.push(`${dir} ${"error" in frame ? "bad" : frame}`)
  );
  await station.sendUI("ID", "own");
  for (const odd of ["null", "21.5", "{", { src: 5 }, { src: "N0BIG", text: "x".repeat(2e5) }]) {
    await broker.publish("lan", odd);
  }
  await broker.publish("lan", '{\n  "src": "N0PEER", "dest": "ID", "text": "hi"\n}\n');
  await until(() => heard.length >= 3);
  assert.deepEqual(heard, ["tx N0CALL>ID:own", "rx bad", "rx N0PEER>ID:hi"]);
});

const SECURE = { programs: [...MOSQUITTO.programs, "mosquitto_passwd", "openssl"] };

testWith(SECURE, "TLS and logins work, and each failure names its cure", async () => {
  using folder = tempFolder();
  const sh = async (line: string) => {
    const [program, ...args] = line.split(" ");
    assert.equal((await run(program, args, { cwd: folder.path })).code, 0, line);
  };
  const make = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";
  await sh(`${make} -subj /CN=Test -keyout ca.key -out ca.pem`);
  await sh(
    `${make} -subj /CN=broker -keyout own.key -out own.pem -CA ca.pem -CAkey ca.key ` +
      "-addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
  );
  await sh("mosquitto_passwd -c -b users hill sésame");
  const [ca, cert, key, users] = ["ca.pem", "own.pem", "own.key", "users"].map((name) =>
    folder.file(name)
  );
  await using broker = await Mosquitto.start(
    ...[`cafile ${ca}`, `certfile ${cert}`, `keyfile ${key}`, "require_certificate true"],
    ...["allow_anonymous false", `password_file ${users}`],
  );
  const url = broker.url.replace("mqtt:", "mqtts:");
  const fails = (port: string, cure: RegExp) =>
    assert.rejects(Station.open({ ports: { port } }), cure);
  const files = `ca=${ca}&cert=${cert}&key=${key}`;
  await fails(`${url}/ax/#`, /not trusted; give its authority's as ca/);
  await fails(`${url}/ax/#?ca=${ca}`, /cert/);
  await fails(`${url}/ax/#?ca=${users}`, /is not a PEM file/);
  await fails(`${url}/ax/#?${files}&user=hill&password=wrong`, /check user and password/);
  await fails(`${broker.url}/ax/#`, /need mqtts:/);

  await using hill = await site("N0HILL", { url, ca, cert, key, user: "hill", password: "sésame" });
  await using monitor = startAx(["monitor", `${url}/ax/#?${files}&user=hill&password=s%C3%A9same`]);
  await monitor.shows(/N0HILL is online/);
  await hill.hear("sealed");
  await monitor.shows(/N0HILL\/vhf rx N0CAR +> N0HILL .*sealed/);
});
