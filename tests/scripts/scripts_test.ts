import assert from "node:assert/strict";
import { createFrame, decodeFrame, encodeFrame, Station } from "@ax25/ax";
import { mailbox } from "@ax25/ax/apps";
import guess from "../../scripts/guess.ts";
import net from "../../scripts/net.ts";
import { kissHub, quietStation, visit } from "../support/visit.ts";
import { ROOT, Running } from "../support/command.ts";
import { Simulation } from "../support/simulation.ts";
import { until } from "../support/until.ts";

function start(script: string, ...args: string[]) {
  return new Running(Deno.execPath(), ["run", "-A", `${ROOT}scripts/${script}`, ...args]);
}

Deno.test("guess.ts is won by halving, and then hangs up", () => {
  const sim = new Simulation();
  return sim.run(async () => {
    (await sim.station("N0GAME")).addApp(guess);
    const link = await (await sim.station("N0CALL")).connect("N0GAME");
    const ask = async (line: string) => (await link.writeLine(line), await link.readLine() ?? "");
    assert.match(await link.readLine() ?? "", /^Hello N0CALL/);
    let answer = await ask("what?");
    assert.equal(answer, "A number, please.");
    for (let [low, high] = [1, 100]; low <= high && !answer.startsWith("Right");) {
      const middle = low + high >> 1;
      answer = await ask(`${middle}`);
      [low, high] = answer === "Higher." ? [middle + 1, high] : [low, middle - 1];
    }
    assert.match(answer, /^Right, on try [2-8]\./);
    assert.equal(await link.closed, "remote");
  });
});

Deno.test("net.ts keeps check-ins, which only the sysop clears", async () => {
  await using station = await quietStation();
  const app = station.addApp(net);
  const [guest, sysop] = [visit(app, "N0CALL-1"), visit(app, "N0BBS", true)];
  await Promise.all([guest.upTo(/net> /), sysop.upTo(/net> /)]);
  assert.equal(await guest.ask("ci 5 battery"), "Thanks, N0CALL.");
  assert.match(await guest.ask("clear"), /Only the sysop/);
  assert.equal(await sysop.ask("l"), "N0CALL: 5 W on battery");
  assert.equal(await sysop.ask("cl"), "Cleared.");
  assert.equal(await guest.ask("list"), "Nobody yet.");
});

Deno.test("log_beacons.ts prints the frames that its matchers pick", async () => {
  await using hub = await kissHub();
  await using script = start("log_beacons.ts", hub.url);
  await using station = await Station.open({ call: "N0CALL", ports: { hub: hub.url } });
  await until(() => hub.clients.size === 2, () => script.stderr);
  for (const dest of ["ID", "APRS", "BEACON"]) await station.sendUI(dest, "hi");
  await script.shows(/BEACON.*\n/);
  assert.match(script.stdout, /^\S+Z N0CALL>ID\b.*hi\n\S+Z N0CALL>BEACON\b.*hi\n$/);
});

Deno.test("log_beacons.ts listens to sim: when it is given no port", async () => {
  await using script = start("log_beacons.ts");
  await script.shows(/Z N0BBS>ID:/);
});

Deno.test("fetch_mail.ts prints one's own mail, even where it looks like a prompt", async () => {
  await using hub = await kissHub();
  await using station = await Station.open({ call: "N0BBS", ports: { hub: hub.url } });
  const sender = visit(station.addApp(mailbox), "N1CALL");
  await sender.link.writeLine("s N0CALL A\nfirst\n/EX\ns N2CALL B\nnot yours\n/EX");
  await sender.link.writeLine("s N0CALL C\nsecond\nde N0BBS>\n/EX\nb");
  await sender.served;
  await using script = start("fetch_mail.ts", hub.url, "N0CALL", "N0BBS");
  assert.equal(await script.exited, 0, script.stderr);
  assert.match(script.stdout, /^Message: 3\n.*\nsecond\nde N0BBS>\n\nMessage: 1\n.*\nfirst\n\n$/s);
  assert.doesNotMatch(script.stdout, /not yours/);
});

Deno.test("websocket_port.ts answers through its own interface, also after losing it", async () => {
  const answers: string[] = [];
  let calls = 0;
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    const { socket, response } = Deno.upgradeWebSocket(request);
    const call = createFrame({ type: "SABM", src: `N1CALL-${++calls}`, dest: "N0CALL", pf: true });
    // The call is repeated, as one that comes while the port is still opening may be missed.
    const timer = setInterval(
      () => socket.readyState === socket.OPEN && socket.send(new Uint8Array(encodeFrame(call))),
      100,
    );
    socket.onclose = () => clearInterval(timer);
    socket.onmessage = ({ data }) => {
      answers.push(`${decodeFrame(new Uint8Array(data))}`);
      socket.close();
    };
    return response;
  });
  await using script = start("websocket_port.ts", `ws://127.0.0.1:${server.addr.port}`, "N0CALL");
  await until(() => /N0CALL>N1CALL-2.*UA/.test(answers.join("\n")), () => script.stderr + answers);
  assert.match(answers[0], /^N0CALL>N1CALL-1.*UA/);
});
