// How to see that a command which uses a port has done its job.
import assert from "node:assert/strict";
import { Station } from "@ax25/ax";
import type { Started } from "./sandbox.ts";
import { type Job, prints, type Trial } from "./trial.ts";

const MOBILE = { src: "N0CAR-9", dest: "APZAX" };
const F10 = "\x1b[21~";

/** Sends frames until the command shows one as `pattern`. */
function hears({ air }: Trial, started: Started, pattern: RegExp) {
  return air.play([MOBILE], () => pattern.test(started.stdout), () => started.account);
}

const monitors = (pattern: RegExp): Job[1] => (trial) =>
  trial.during((monitor) => hears(trial, monitor, pattern));

const beacons = (pattern: RegExp): Job[1] => async (trial) => {
  if (trial.command.includes("--every")) {
    await trial.during((beacon) => trial.sent(pattern).then(() => beacon.isUp()));
  } else await trial.output();
  await trial.sent(pattern);
};

/** Is greeted, types a line and is answered. */
const converses = (pattern: RegExp, line = "L\n"): Job[1] => async (trial) => {
  const call = trial.start();
  await call.shows(/^Welcome/);
  await call.write(line);
  await call.succeeds();
  assert.match(call.stdout, /^Welcome\s73\s$/);
  await trial.sent(pattern);
};

const repeats = (via: string, pattern: RegExp): Job[1] => (trial) =>
  trial.during((digi) => {
    const { air } = trial;
    const repeated = () => air.heard.some((line) => pattern.test(line));
    return air.play([{ ...MOBILE, via }], repeated, () => digi.account);
  });

/** Calls each address, whose app must greet as given. */
const answers = (greetings: Record<string, RegExp>): Job[1] => (trial) =>
  trial.during(async (station) => {
    await station.shows(/answers as/);
    for (const [call, greeting] of Object.entries(greetings)) {
      await using connection = await trial.air.call(call);
      assert.match(await connection.readLine() ?? "", greeting);
    }
  });

const hasDashboard: Job[1] = (trial) =>
  trial.during(async (started) => {
    await started.shows(/listening on http/);
    const pages = await trial.output("curl -sSf localhost:8080 localhost:8080/metrics");
    assert.match(pages, /<script[^]*^ax_\w+\{port="sim:?"/m);
  });

async function atConsole(trial: Trial, work: (screen: Started) => Promise<unknown>) {
  const screen = trial.start();
  await screen.shows(/F10/);
  await work(screen);
  await screen.write(F10 + F10);
  await screen.succeeds();
}

const attaches: Job[1] = (trial) =>
  trial.during(async (station) => {
    await station.shows(/N0HILL is on/);
    await atConsole(trial, (screen) => screen.shows(/Attached to N0HILL/));
  }, `ax serve loop: --call N0HILL ${/--data .*/.exec(trial.command) ?? ""}`);

async function sharesTnc(trial: Trial) {
  await trial.during(async (station) => {
    await station.shows(/N0CALL is on/);
    const kiss = ["TCP:localhost:8001", "/tmp/kiss,rawer"].map((to) =>
      trial.start(`socat - ${to}`)
    );
    await using agw = await Station.open({ ports: { agw: "agw://127.0.0.1:8000" }, onEvent() {} });
    const heard = () =>
      agw.ports.get("agw")!.stats.received.frames > 0 &&
      kiss.every(({ stdout }) => stdout.includes("Mobile"));
    await trial.air.play([MOBILE], heard, () => station.account);
  });
}

async function servesOlderPrograms(trial: Trial) {
  await trial.during(async (station) => {
    await station.shows(/N0CALL is on/);
    const [telnet, tnc] = ["TCP:localhost:2323", "/tmp/tnc,rawer"]
      .map((to) => trial.start(`socat - ${to}`));
    await telnet.shows(/callsign/i);
    await telnet.write("N0CAR\r\nPORTS\r\n");
    await telnet.shows(/ttyUSB0/);
    await tnc.write("MYCALL\r");
    await tnc.shows(/MYCALL +N0CALL/i);
  });
}

/** Another command on the device that a monitor holds. */
const besideMonitor = (more: string, input: string, pattern: RegExp): Job[1] => (trial) =>
  trial.during(async (monitor) => {
    await hears(trial, monitor, /Mobile/);
    await trial.output(trial.command + more, input);
    await monitor.shows(pattern);
  }, "ax monitor /dev/ttyUSB0");

export const JOBS_ON_AIR: readonly Job[] = [
  [/^ax (monitor|serve) sim:.* --http/, hasDashboard],
  [
    /^(ax monitor sim:|deno task demo)$/,
    (trial) => trial.during((all) => all.shows(/N0BBS +> ID /)),
  ],
  [/^ax monitor .* -w hour\.pcapng$/, async (trial) => {
    await monitors(/Mobile/)(trial);
    trial.wrote("hour.pcapng", /^\n\r\r\n[^]*Mobile/);
  }],
  [/^ax monitor .* --count 1$/, async (trial) => {
    const monitor = trial.start();
    const frames = [MOBILE, { ...MOBILE, src: "N0CALL-3" }];
    await trial.air.play(frames, () => monitor.stdout !== "", () => monitor.account);
    await monitor.succeeds();
    assert.deepEqual(monitor.stdout.match(/N0CA[\w-]+/g), ["N0CALL-3"]);
  }],
  [/^ax monitor .* --summary --report link\.html$/, async (trial) => {
    const calls = Array(6).fill({ src: "N0CAR-9", dest: "N0FAR", type: "SABM", pf: true });
    const { stdout } = await trial.during((monitor) =>
      trial.air.play(calls, () => /finding:/.test(monitor.stderr), () => monitor.account)
    );
    assert.match(stdout, /N0CAR-9 gets no answer from N0FAR/);
    trial.wrote("link.html", /gets no answer from/);
  }],
  [/^ax monitor .*\| wireshark/, monitors(/N0CAR-9 .* APZAX/)],
  [/^ax monitor .* --format text --hex$/, monitors(/N0CAR-9 +> APZAX[^]*4d 6f 62 69/i)],
  [/^ax monitor .* axlisten --time none$/, monitors(/^\w+: fm N0CAR-9 to APZAX.* len \d+ *$/m)],
  [/^ax monitor .* axlisten --time local$/, async (trial) => {
    // No other zone is at these minutes.
    const inZone = `TZ=Asia/Kathmandu ${trial.command}`;
    const shown = /fm N0CAR-9 .*?(\d\d):(\d\d):\d\d/;
    const { stdout } = await trial.during((monitor) => hears(trial, monitor, shown), inZone);
    const [, hours, minutes] = shown.exec(stdout)!.map(Number);
    const behind = (Date.now() / 60_000 + 345 - 60 * hours - minutes) % 1440;
    assert(behind < 10, stdout);
  }],
  [/^ax monitor '?\/dev\/ttyUSB0\S*$/, monitors(/N0CAR-9 +> APZAX .*Mobile/)],

  [/^uptime \| ax beacon .* --dry-run$/, async (trial) => {
    await prints(/^N0CALL>ID:.* load average/)(trial);
    assert.deepEqual(trial.air.heard, []);
  }],
  [/^ax beacon \/dev\/ttyUSB0$/, besideMonitor("", "From cron\n", /tx +N0CALL[^]*From cron/)],
  [/^ax beacon .* --position/, beacons(/^N0CALL-1>APZAX,WIDE1-1:[!=]5130\.00N.00007\.20W/)],
  [/^ax beacon .* --message/, beacons(/^N0CALL>APZAX::N0CALL-7 :Net at 8/)],
  [/^ax beacon .* --file weather\.txt/, beacons(/^N0CALL>ID:50$/)],
  [/^ax beacon radio .* --call N0CALL$/, beacons(/^N0CALL>IDENT:On the air$/)],
  [/^ax beacon radio .* --via N0DIG,N1DIG$/, beacons(/^N0CALL-1>CQ,N0DIG,N1DIG:On the air$/)],
  [/^ax beacon radio .* --to MAIL$/, beacons(/^N0CALL-1>MAIL:On the air$/)],
  [/^ax beacon radio .* --every 10m$/, beacons(/^N0CALL-1>IDENT:On the air$/)],
  [/^ax beacon \S+ "On the air"( --call N0CALL)?$/, beacons(/^N0CALL>ID:On the air$/)],

  [/^ax connect \/dev\/ttyUSB0$/, besideMonitor(" N0BBS --wait", "L\n", /tx +N0CALL.*SABM/)],
  [/^printf .*\| ax connect .* --wait/, async (trial) => {
    await prints(/^Welcome\n73\n$/)(trial);
    await trial.sent(/^N0CALL>N0BBS-1:\(I .*\)L<0x0d>B<0x0d>$/);
  }],
  [/^ax connect .* < photo\.jpg$/, async (trial) => {
    await trial.output();
    await trial.sent(/^N0CALL>N0CALL-5:\(I .*\)<0xff><0xd8><0xff><0xe0><0x00><0xc0><0xdb>$/);
  }],
  [/^ax connect .* --wait$/, prints(/^Welcome\n73\n$/, "L\n")],
  [/^ax connect .* --raw$/, converses(/\)L<0x0a>$/)],
  [/^ax connect .* --charset cp437$/, converses(/\)<0x82><0x0d>$/, "é\n")],
  [/^ax connect .* --ax25 2\.0$/, converses(/:\(SABM /)],
  [/^ax connect .* --ax25 2\.2$/, converses(/:\(SABME /)],
  [
    /^ax connect .* via N0DIG .*--call N0CALL$/,
    converses(/^N0CALL>N0BBS-1,N0DIG:\(I .*\)L<0x0d>$/),
  ],
  [/^ax connect \S+ N0BBS-1( --call N0CALL)?$/, converses(/^N0CALL>N0BBS-1:\(I .*\)L<0x0d>$/)],

  [/^ax console sim:$/, (trial) => atConsole(trial, (screen) => screen.shows(/is simulated/))],
  [/^ax console .* --answer$/, (trial) =>
    atConsole(trial, async (screen) => {
      const caller = await trial.air.call("N0CALL");
      await screen.shows(/N0NODE has connected/);
      await caller.close();
    })],
  [/^ax console \/dev\/ttyUSB0$/, (t) => atConsole(t, (screen) => hears(t, screen, /Mobile/))],
  [/\bax console( --data \S+)?$/, attaches],

  [/^ax digi .* --alias HILL$/, repeats("HILL", /^N0CAR-9>APZAX,(HILL|N0CALL-1)\*:/)],
  [/^ax digi .* --viscous 5s$/, async (trial) => {
    const start = performance.now();
    await repeats("WIDE1-1", /^N0CAR-9>APZAX,N0CALL-1(,WIDE1)?\*:/)(trial);
    assert(performance.now() - start >= 5000);
  }],
  [/^ax digi file:.* --dry-run$/, prints(/N0WX>APZAX,N0CALL-1(,WIDE2)?\*/)],
  [/^ax digi \/dev\/ttyUSB0$/, repeats("N0CALL", /^N0CAR-9>APZAX,N0CALL\*:/)],

  [/^ax serve --stdio --app \.\/game\.ts$/, prints(/Guess my number[^]*Higher/, "0\n")],
  [/^ax serve --stdio --app \.\/dice\.ts$/, prints(/Rolls[^]*You rolled \d/, "?\nr 20\nb\n")],
  [/^ax serve .* --app \.\/game\.ts$/, answers({ N0CALL: /^Hello N0NODE\. Guess/ })],
  [/^ax serve .* --app chat$/, answers({ N0CALL: /mail/i, "N0CALL-1": /chat/i })],
  [/^ax serve .* --agw 8000 /, sharesTnc],
  [/^ax serve .* --telnet 2323 /, servesOlderPrograms],
  // With no app, it turns a caller down.
  [
    /^ax serve (--config station\.yaml|\/dev\/ttyUSB0)$/,
    (trial) =>
      trial.during(async (station) => {
        await station.shows(/N0CALL is on/);
        await assert.rejects(trial.air.call("N0CALL"), /refused/);
      }),
  ],
];
