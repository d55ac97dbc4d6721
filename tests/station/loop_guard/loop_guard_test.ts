import assert from "node:assert/strict";
import { type App, CommandRouter, type Connection, type Station } from "@ax25/ax";
import { chat, discard, echo, info, mailbox, node } from "@ax25/ax/apps";
import { SimulatedChannel, type SimulatedChannelOptions } from "@ax25/ax/sim";
import { toBytes } from "../../../lib/base/bytes.ts";
import { seededRandom } from "../../../lib/base/random.ts";
import { sleep, within } from "../../../lib/base/wait.ts";
import { Mesh } from "../../features/netrom/mesh.ts";
import { readBytes, Simulation } from "../../support/simulation.ts";
import { Visit } from "../../support/visit.ts";

/** An app that greets, and answers each line. */
function script(greeting: string, answer: (line: string, count: number, now: number) => string) {
  const app: App = async (caller, { station }) => {
    if (greeting) await caller.writeLine(greeting);
    let count = 0;
    for await (const line of caller.lines()) {
      await caller.writeLine(answer(line, ++count, station.clock.wallTime()));
    }
  };
  return app;
}

const random = seededRandom(1);
const router = new CommandRouter().add("ping", { run: () => "pong" });

const APPS = {
  mailbox,
  node,
  chat,
  info,
  echo,
  discard,
  router: (caller: Connection) => router.serve(caller),
  shout: script("Hello N0CALL", (line) => line.toUpperCase()),
  quiet: script("", (line) => line.toUpperCase()),
  quote: script("Speak up", (line) => `You said: "${line}"`),
  counter: script("Counting", (_, count) => `That makes ${count}`),
  time: script("Ask me", (_, __, now) => `It is ${new Date(now).toISOString()}`),
  ticket: script("Take one", () => `Ticket ${random().toString(36).slice(2)}`),
  double: script("Twice over", (line) => `${line} ${line}`),
  terse: script("", () => "Eh?"),
  wordy: script("Welcome", () => "What was that?\nTry again, please."),
} as Record<string, App>;

/** Loops with these look like a script that polls, or grow until they look like a transfer. */
const LONG_LOOPS = ["quiet", "terse", "double", "wordy"];
const HOUR = 3_600_000;

/** Two stations, and a way for the second to call the first. */
interface Rig {
  readonly a: Station;
  readonly b: Station;
  call(): Promise<Connection>;
  log(): string;
}

type Medium = (work: (rig: Rig) => Promise<void>) => Promise<void>;

function radio(options: SimulatedChannelOptions): Medium {
  return (work) => {
    const sim = new Simulation(options);
    const log = () => sim.events.map(({ message }) => message).join("\n");
    return sim.run(async () => {
      const [a, b] = [await sim.station("N0AAA"), await sim.station("N0BBB")];
      await work({ a, b, log, call: () => b.connect("N0AAA") });
    });
  };
}

const circuit: Medium = (work) =>
  new Mesh().run(async (mesh) => {
    await mesh.chain(2);
    const [a, b] = mesh.nodes;
    const log = () => mesh.events.map(({ message }) => message).join("\n");
    await work({ a, b, log, call: () => mesh.netrom(1).connect("NODE0") });
  });

const MEDIA: Record<string, Medium> = {
  "a link": radio({}),
  "a slow and lossy link": radio({ bitrate: 300, loss: 0.03, seed: 2 }),
  "a circuit": circuit,
};

/** Joins two apps, sends `seed` to the first, and checks that their talk ends within `limit`. */
async function fallSilent(rig: Rig, one: string, two: string, seed: string, limit: number) {
  const { a, b, call, log } = rig;
  a.addApp(APPS[one]);
  const link = await call();
  await link.write(seed).catch(() => {});
  b.addApp(APPS[two]).serve(link);
  const bytes = () => link.stats.received + link.stats.delivered;
  const start = a.clock.now();
  // Some pairs run out of things to say. A longer talk must end in a hang-up.
  for (let before = -1; link.state !== "closed" && (bytes() > before || bytes() > 2000);) {
    assert(a.clock.now() - start < limit, `${one} and ${two} are still talking`);
    before = bytes();
    await sleep(a.clock, HOUR / 4);
  }
  const wasLost = /link lost/.test(log());
  if (bytes() > 2000 && !wasLost) {
    assert.match(log(), /: hung up on N\S+: \w+/, `${one} and ${two}: ${log()}`);
  }
  return link;
}

for (const [name, medium] of Object.entries(MEDIA)) {
  const hour = name.includes("slow") ? 4 * HOUR : HOUR;

  Deno.test(`every pair of apps falls silent on ${name}`, async () => {
    // A fast circuit carries many more rounds before a loop is ended, which is slow to simulate.
    const names = Object.keys(APPS).filter((app) =>
      medium !== circuit || !LONG_LOOPS.includes(app)
    );
    for (const [at, one] of names.entries()) {
      for (const two of names.slice(at)) {
        const limit = [one, two].some((app) => LONG_LOOPS.includes(app)) ? 4 * hour : 2 * hour;
        await medium(async (rig) => void await fallSilent(rig, one, two, "hello there\r", limit));
      }
    }
  });

  Deno.test(`echo against echo is ended on ${name}, whatever goes round`, async () => {
    for (const seed of ["x", "ping\r", "\0".repeat(700), "one line\rand another\r".repeat(200)]) {
      await medium(async (rig) => {
        const link = await fallSilent(rig, "echo", "echo", seed, hour);
        assert.equal(link.state, "closed");
        assert.match(rig.log(), /echo: hung up on N\S+: a loop, in which both ends keep answering/);
      });
    }
  });

  const honest = (what: string, app: App, use: (link: Connection, rig: Rig) => Promise<void>) =>
    Deno.test(`${what} goes on to its end on ${name}`, () =>
      medium(async (rig) => {
        rig.a.addApp(app);
        const link = await rig.call();
        await use(link, rig);
        assert.equal(link.state, "connected");
        assert.doesNotMatch(rig.log(), /hung up on/);
      }));

  const FILES = {
    "zeros": new Uint8Array(300_000),
    "one repeated line": toBytes("The same line again\r".repeat(15_000)),
    "random bytes": new Uint8Array(100_000).map(() => 256 * random()),
  };
  for (const [content, file] of Object.entries(FILES)) {
    honest(`a file of ${content} through echo`, echo, async (link) => {
      const [back] = await Promise.all([readBytes(link, file.length), link.write(file)]);
      assert.deepEqual(back, file);
    });
    honest(`a file of ${content} that is echoed block by block`, echo, async (link) => {
      for (let at = 0; at < file.length; at += 200) {
        const block = file.subarray(at, at + 200);
        await link.write(block);
        assert.deepEqual(await readBytes(link, block.length), block);
      }
    });
  }

  honest("a long paste to an app that quotes it", APPS.quote, async (link) => {
    link.write("Speak up now\r".repeat(5000));
    for (let line = 0; line <= 5000; line++) assert(await link.readLine());
  });

  honest("numbered lines, each sent when the last is back,", APPS.quiet, async (link) => {
    for (let i = 0; i < 1500; i++) {
      await link.writeLine(`line ${i}`);
      assert.equal(await link.readLine(), `LINE ${i}`);
    }
  });

  honest("a download in which each block is acknowledged", async (caller) => {
    do await caller.write(new Uint8Array(128).map(() => 256 * random())); while (
      await caller.read()
    );
  }, async (link) => {
    for (let i = 0; i < 1000; i++) {
      assert.equal((await readBytes(link, 128)).length, 128);
      await link.write("\x06");
    }
  });

  // A pause shows only if it outlasts the wait for the acknowledgement, which is 8 s at 300 bit/s.
  const shortPause = name.includes("slow") ? 10_000 : 6000;
  const pollers = [["mailbox", 0], ["counter", 0], ["time", shortPause], [
    "shout",
    12_000,
  ]] as const;
  for (const [app, pause] of pollers) {
    honest(
      `a script that polls ${app} with pauses of ${pause} ms`,
      APPS[app],
      async (link, rig) => {
        const user = new Visit(link);
        const end = app === "mailbox" ? />\n/ : /\n/;
        await user.upTo(end);
        for (let i = 0; i < (app === "counter" ? 2000 : 4000); i++) {
          assert.notEqual(await user.ask("lm", end), "");
          await sleep(rig.a.clock, pause);
        }
      },
    );
  }

  honest("a file of zeros through the node to echo", APPS.node, async (link, { a }) => {
    a.addApp(echo);
    await new Visit(link).ask("C ECHO", /Connected.*\n/);
    const [back] = await Promise.all([
      readBytes(link, 200_000),
      link.write(new Uint8Array(200_000)),
    ]);
    assert.equal(back.length, 200_000);
  });

  honest(
    "a person who mistypes, and pastes a letter at the prompt,",
    APPS.mailbox,
    async (link, { a, log }) => {
      const user = new Visit(link);
      await user.upTo(/>\n/);
      for (let i = 0; i < 30; i++) {
        assert.match(
          await user.ask(i % 10 < 9 ? "lsit" : "list"),
          /^(Unknown command|No messages)/,
        );
      }
      const answers = await user.ask(
        `${"Dear friend, how are you?\n".repeat(300)}L`,
        /No messages/,
      );
      assert.equal(answers.match(/Unknown command/g)?.length, 10);
      assert.match(answers, /only valid commands are answered now\. Type \? for help\.$/);
      await user.upTo(/>\n/);
      assert.match(await user.ask("lsit"), /^Unknown command/);
      assert.equal(log().match(/mailbox: stopped answering N\S+: too many lines/g)?.length, 1);
      await sleep(a.clock, 300_000);
    },
  );
}

Deno.test("a file of zeros crosses a slow link and a fast circuit to echo, and comes back", async () => {
  for (const seed of [1, 2, 3]) {
    await new Mesh().run(async (mesh) => {
      await mesh.chain(2);
      const channel = new SimulatedChannel({ clock: mesh.clock, seed, loss: 0.02 * (seed - 1) });
      const [near, far] = mesh.nodes;
      await near.addPort("radio", channel.port());
      near.addApp(node);
      far.addApp(echo);
      const user = await mesh.add({ call: "N0USR", ports: { radio: channel.port() } });
      const link = await user.connect("N0N-1");
      await new Visit(link).ask("C NODE1", /Connected.*\n/);
      const file = new Uint8Array(600_000);
      const [back] = await Promise.all([readBytes(link, file.length), link.write(file)]);
      assert.equal(back.length, file.length);
      await link.close();
      await sleep(mesh.clock, 60_000);
    });
  }
});

Deno.test("two echoes in one chat room do not keep it talking", () =>
  radio({})(async ({ a, b, log }) => {
    a.addApp(chat);
    const app = b.addApp(echo);
    for (const call of ["N1BOT", "N2BOT"]) app.serve(await b.connect("N0AAA", { call }));
    await sleep(a.clock, HOUR);
    assert.match(log(), /hung up on N\S+: a loop/);
    let frames = 0;
    a.router.on((frame) => frame.info.length > 0, () => frames++);
    await sleep(a.clock, HOUR);
    assert.equal(frames, 0);
  }));

Deno.test("an app ends a loop with a peer that has no guard of its own", async () => {
  for (const app of ["echo", "shout", "counter", "quote", "mailbox"]) {
    await radio({})(async ({ a, call, log }) => {
      a.addApp(APPS[app]);
      const link = await call();
      await link.writeLine("hello there");
      echo(link).catch(() => {});
      await sleep(a.clock, HOUR);
      assert.equal(link.state, "closed", app);
      assert.match(log(), /hung up on N0BBB: /);
    });
  }
});

Deno.test("input that is held back when the caller hangs up still reaches the app", () =>
  radio({})(async ({ a, call }) => {
    const { promise: total, resolve } = Promise.withResolvers<number>();
    a.addApp(async (caller) => {
      let count = 0;
      for await (const _ of caller.lines()) caller.writeLine(`${++count}`).catch(() => {});
      resolve(count);
    });
    const link = await call();
    let sent = 0;
    do await link.writeLine(`again ${++sent}`); while (
      await within(
        a.clock,
        15_000,
        link.readLine().then(() => true),
        () => false,
      )
    );
    await link.close();
    assert.equal(await total, sent);
  }));
