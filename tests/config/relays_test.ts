import assert from "node:assert/strict";
import { onOpenPorts } from "../../lib/config/settings.ts";
import { planStation } from "../../lib/config/plan.ts";
import { parseSettings } from "../../lib/config/settings.ts";

const ports = { vhf: "/dev/ttyS0", uhf: "/dev/ttyS1", scanner: "/dev/ttyS2?transmit=off" };
const igate = { server: "localhost", passcode: 1 };
const parse = (written: object) => parseSettings({ ports, ...written }, "/");

Deno.test("faults in digi, pipes and igate name their key", () => {
  const cases: [object, RegExp][] = [
    [{ digi: { fillin: true } }, /^digi.fillin: unknown setting.*fill-in/],
    [{ digi: { ports: ["scanner"] } }, /^digi.ports: port scanner only receives/],
    [{ digi: { routes: ["vhf>uhf"] } }, /^digi.routes.0: .* not FROM:TO/],
    [
      { digi: { routes: [{ from: "vhf", to: "uhf", filter: "src" }] } },
      /^digi.routes.0.filter: bad filter/,
    ],
    [{ digi: { wide: true, traced: "SP", untraced: "SP" } }, /^digi.untraced: SP is traced too/],
    [{ pipes: [{ from: "vhf", to: "vhf" }] }, /^pipes.0.to: must be another port/],
    [
      { pipes: [{ from: "scanner", to: "vhf", twoway: true }] },
      /^pipes.0.twoway: port scanner only/,
    ],
    [{ pipes: [{ broadcast: "MAIL", ports: ["vhf"] }] }, /^pipes.0.ports: needs two ports/],
    [{ igate: { passcode: 1 } }, /^igate.server: is missing/],
    [{ igate: { ...igate, server: "tcp://x" } }, /^igate.server: .* needs a host and a port/],
    [{ igate: { ...igate, beacon: { text: "a<0x0a>b" } } }, /^igate.beacon: .* one line/],
    [{ igate: { ...igate, ports: "scanner", transmit: true } }, /^igate.transmit: none of/],
    [{ igate: { ...igate, ports: "vhf", transmit: { ports: "uhf" } } }, /uhf is not gated/],
  ];
  for (const [written, message] of cases) assert.throws(() => parse(written), { message });
});

Deno.test("none of them starts without a callsign", async () => {
  for (const written of [{ digi: true }, { pipes: [{ from: "vhf", to: "uhf" }] }, { igate }]) {
    await assert.rejects(planStation(parse(written)), /without a callsign/);
  }
});

Deno.test("what needs a port that is not opened is left out", () => {
  const settings = parse({
    digi: { routes: ["vhf:uhf", "scanner:vhf"] },
    pipes: [{ from: "vhf", to: "uhf" }, { broadcast: "MAIL", ports: "vhf, uhf" }],
    igate: { ...igate, ports: "uhf" },
  });
  const { uhf: _, ...open } = settings.ports;
  const left = onOpenPorts(settings, open);
  assert.deepEqual(
    [left.digi && left.digi.routes?.map(({ from }) => from), left.pipes, left.igate],
    [["scanner"], [], undefined],
  );
});
