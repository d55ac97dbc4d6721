import { connectionPair } from "../../ax25/connection/connection_pair.ts";
import { repeat, sleep } from "../../base/wait.ts";
import { Address } from "../../ax25/frame/address.ts";
import type { RunningApp } from "../../station/app.ts";
import { startDigipeater } from "../digi/service.ts";
import { DIGI_DEFAULTS } from "../digi/settings.ts";
import type { Station } from "../../station/station.ts";
import { echo } from "../echo/echo.ts";
import { mailbox } from "../mail/mailbox.ts";
import { runNodes } from "./nodes.ts";

/** Sets a station going, until the signal is aborted. */
type Life = (station: Station, signal: AbortSignal) => void | Promise<void>;

export const INTRODUCTION =
  "no radio is used; you can call N0BBS (a mailbox), N0ECHO (an echo) and N0NODE (a node), " +
  "directly or via N0DIG";

const MINUTE = 60_000;

/** Who lives on `sim:`, by callsign, in the order of their turns on the channel. */
export const NEIGHBOURS: Readonly<Record<string, Life>> = {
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

/** A failure is only a neighbour's bad day, and is not the user's concern. */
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
