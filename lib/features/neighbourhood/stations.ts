import { repeat, sleep } from "../../base/wait.ts";
import { SimulatedChannel } from "../../ports/sim/channel.ts";
import { Station } from "../../station/station.ts";
import { chat } from "../chat/chat.ts";
import { node } from "../node/node.ts";
import { netRomLayer } from "../netrom/starter.ts";
import { connectionPair } from "../../ax25/connection/connection_pair.ts";
import { Address } from "../../ax25/frame/address.ts";
import type { RunningApp } from "../../station/app.ts";
import { startDigipeater } from "../digi/service.ts";
import { DIGI_DEFAULTS } from "../digi/settings.ts";
import { echo } from "../echo/echo.ts";
import { mailbox } from "../mail/mailbox.ts";

/** Sets a station going, until the signal is aborted. */
type StartNeighbour = (station: Station, signal: AbortSignal) => void | Promise<void>;

export const INTRODUCTION =
  "no radio is used; you can call N0BBS (a mailbox), N0ECHO (an echo) and N0NODE (a node), " +
  "directly or via N0DIG";

const MINUTE = 60_000;

/** The stations on `sim:`, by callsign, in the order of their turns on the channel. */
export const NEIGHBOURS: Readonly<Record<string, StartNeighbour>> = {
  N0DIG(station): void {
    startDigipeater(station, { ...DIGI_DEFAULTS, "fill-in": true });
  },

  async N0BBS(station, signal): Promise<void> {
    await postWelcome(station.addApp(mailbox));
    const beacon = (): Promise<void> => station.sendUI("ID", "N0BBS mailbox: connect, and type L");
    schedule(station, 0, MINUTE, beacon, signal);
  },

  N0ECHO(station, signal): void {
    station.addApp(echo);
    const beacon = (): Promise<void> => station.sendUI("ID", "N0ECHO sends back what you say");
    schedule(station, 2000, MINUTE, beacon, signal);
  },

  "N0CAR-9"(station, signal): void {
    let miles = 0;
    const report = (): Promise<void> => {
      const position = `!4903.50N/07${201 + miles++ % 50}.75W>On the road`;
      return station.sendUI("APRS", position, { via: "WIDE1-1" });
    };
    schedule(station, 4000, MINUTE / 2, report, signal);
  },

  N0HAM(station, signal): void {
    const visit = async (): Promise<void> => {
      await using link = await station.connect("N0ECHO", { signal });
      await link.writeLine("Is this thing on?");
      await link.readLine({ signal });
    };
    schedule(station, 8000, 2 * MINUTE, visit, signal);
  },

  N0NODE: runNodes,
};

const QUALITY = 200;

/** Makes a station the node TOWN, and links it to the node DALE, which is out of the user's range. */
async function runNodes(town: Station, signal: AbortSignal): Promise<void> {
  const { clock } = town;
  const backbone = new SimulatedChannel({ clock, bitrate: 56_000, txdelay: "50ms" });
  // Different slot times keep the two ends from colliding.
  const [down, up] = ["10ms", "60ms"].map((slottime) =>
    backbone.port({ description: "The backbone", quality: QUALITY, persist: 255, slottime })
  );
  const ports = { link: down };
  const dale = await Station.openWith({
    call: "N0DALE",
    alias: "DALE",
    clock,
    ports,
    onEvent: () => {},
  }, { network: netRomLayer });
  signal.addEventListener("abort", async () => {
    for (const radio of [down, up]) await radio.interface.close?.();
    await sleep(clock, 0);
    await dale.close().catch(() => {});
  });
  dale.addApp(node, { settings: { info: "DALE is reached only through the network. Try: CHAT" } });
  dale.addApp(chat, { alias: "DALCHT", quality: QUALITY });

  await town.configure({ alias: "TOWN" });
  await town.addPort("link", up);
  town.addApp(node, {
    settings: { info: "TOWN is a simulated node. Try: N, C DALE or C 1 N0BBS" },
  });
  await town.ports.get("radio")?.configure({
    description: "The neighbourhood",
    greeting: "Welcome to TOWN. Type ? for the commands, or I for some to try.",
    quality: 150,
  });

  // A user may be quicker than the first broadcasts.
  town.netrom?.addRoute({ call: "N0DALE", alias: "DALE", port: "link" });
  town.netrom?.addRoute({ call: "N0DALE-1", alias: "DALCHT", port: "link", neighbour: "N0DALE" });
  dale.netrom?.addRoute({ call: "N0NODE", alias: "TOWN", port: "link" });
}

/** Repeats a neighbour's activity. Its failures are not shown to the user. */
function schedule(
  { clock }: Station,
  delay: number,
  interval: number,
  work: () => Promise<void>,
  signal: AbortSignal,
): void {
  const attempt = (): Promise<void> => work().catch(() => {});
  sleep(clock, delay, signal).then(attempt)
    .then(() => repeat(clock, interval, attempt, signal), () => {});
}

async function postWelcome(app: RunningApp): Promise<void> {
  const call = Address.parse("N0BBS");
  const ends = { local: call, remote: call, port: "desk", incoming: true, sysop: true };
  const [appEnd, sysop] = connectionPair(ends);
  await sysop.writeLine([
    "SB ALL Welcome to the neighbourhood",
    "This mailbox is simulated, and forgets everything when you leave.",
    "Try: S N0HAM Hello",
    "/EX",
    "B",
  ].join("\n"));
  await app.serve(appEnd);
}
