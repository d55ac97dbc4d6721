import { SettingError } from "../base/schema.ts";
import { at, checkPorts, type Path, sendingPorts } from "./agreement.ts";
import { digiSettings } from "./digi_schema.ts";
import type { StationSettings } from "./settings.ts";

/** Finds faults in how the digipeater, the pipes and the iGate use the ports. */
export function checkRelays(settings: StationSettings, senders = sendingPorts(settings)): void {
  const check = (path: Path, names?: readonly string[], sends = false): void =>
    checkPorts(settings, path, names, sends ? senders : undefined);
  const checkWay = (path: Path, from: string, to: string): void => {
    check([...path, "from"], [from]);
    check([...path, "to"], [to], true);
  };

  const { digi, pipes, igate } = settings;
  if (digi) {
    at(["digi"], () => digiSettings(digi));
    check(["digi", "ports"], digi.ports, true);
    digi.routes?.forEach(({ from, to }, index) => checkWay(["digi", "routes", index], from, to));
    if ((digi.ports ?? senders).length === 0 && !digi.routes?.length) {
      throw new SettingError(["digi"], "it has no port that can send, and no route to one");
    }
  }
  for (const [index, pipe] of pipes.entries()) {
    if ("broadcast" in pipe) {
      check(["pipes", index, "ports"], pipe.ports, true);
      continue;
    }
    checkWay(["pipes", index], pipe.from, pipe.to);
    check(["pipes", index, "twoway"], [pipe.from], pipe.twoway);
    if (pipe.from === pipe.to) {
      throw new SettingError(["pipes", index, "to"], "must be another port");
    }
  }
  check(["igate", "ports"], igate?.ports);
  if (!igate?.transmit) return;
  const gated = igate.ports ?? Object.keys(settings.ports);
  const { ports } = igate.transmit;
  check(["igate", "transmit", "ports"], ports, true);
  const deaf = ports?.find((name) => !gated.includes(name));
  if (deaf) throw new SettingError(["igate", "transmit", "ports"], `port ${deaf} is not gated`);
  if (!(ports ?? gated).some((name) => senders.includes(name))) {
    throw new SettingError(["igate", "transmit"], "none of the iGate's ports can send");
  }
}
