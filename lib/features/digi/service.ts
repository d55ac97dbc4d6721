import type { Timer } from "../../base/clock.ts";
import { AxError, messageOf, UsageError } from "../../base/errors.ts";
import { all } from "../../ax25/frame/matchers.ts";
import type { Station } from "../../station/station.ts";
import { type Subscription, subscription } from "../../station/subscription.ts";
import { DigiClaims } from "./claims.ts";
import type { DigiDecision } from "./decision.ts";
import { Digipeater } from "./digipeater.ts";
import { outletFinder } from "./routes.ts";
import type { DigiSettings } from "./settings.ts";

/** How a digipeater is run. */
export interface DigiHooks {
  /** Told each decision. A repeat that its port then fails to send is followed by a `drop`. */
  onDecision?: (decision: DigiDecision) => void;
  /** Decides, but sends nothing. */
  dryRun?: boolean;
}

/**
 * Repeats frames on a station until it is closed. What is held then is not sent. It throws if
 * another program repeats for the same callsign on a device that both use.
 */
export function startDigipeater(
  station: Station,
  settings: DigiSettings,
  { onDecision, dryRun }: DigiHooks = {},
): Subscription {
  const { call, ports, clock, router } = station;
  if (!call) throw new UsageError("the station has no callsign, so it may not repeat");
  const digipeater = new Digipeater(settings, { call, ports });
  const claims = new DigiClaims(ports);
  const outlets = [...ports.values()].flatMap(outletFinder(settings));
  const rival = dryRun ? undefined : outlets.map(({ to }) => claims.take(to)).find(Boolean);
  if (rival) {
    claims.release();
    throw new AxError(`${rival}; stop it, or give this digipeater another SSID`);
  }
  let timer: Timer | undefined;
  let closed = false;

  const send = ({ sent, ...decision }: DigiDecision): void => {
    if (!sent || dryRun) return;
    ports.get(decision.to ?? decision.port)?.send(sent).catch((error) => {
      if (!closed) onDecision?.({ ...decision, action: "drop", reason: messageOf(error) });
    });
  };
  // A port may have been added since the start, or its device plugged in again.
  const unlessTaken = (decision: DigiDecision): DigiDecision => {
    const rival = decision.sent && !dryRun && claims.take(decision.to ?? decision.port);
    return rival ? { ...decision, action: "drop", reason: rival, sent: undefined } : decision;
  };
  const act = (wanted: readonly DigiDecision[]): void => {
    const decisions = wanted.map(unlessTaken);
    const { deadline } = digipeater;
    if (deadline !== undefined) timer ??= clock.after(deadline - clock.now(), wake);
    decisions.forEach(send);
    for (const decision of decisions) onDecision?.(decision);
  };
  const wake = (): void => {
    timer = undefined;
    act(digipeater.due(clock.now()));
  };

  const listening = router.on(all(), (frame, port, dir) => {
    if (dir === "tx") digipeater.sent(frame, port, clock.now());
    else act(digipeater.heard(frame, port, clock.now()));
  });
  return subscription(() => {
    closed = true;
    listening.close();
    timer?.cancel();
    claims.release();
  });
}
