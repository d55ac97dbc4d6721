import type { Timer } from "../../core/clock.ts";
import { messageOf, UsageError } from "../../core/errors.ts";
import { all } from "../../frame/matchers.ts";
import type { Station } from "../../station/station.ts";
import { type Subscription, subscription } from "../../station/subscription.ts";
import type { DigiDecision } from "./decision.ts";
import { Digipeater } from "./digipeater.ts";
import type { DigiSettings } from "./settings.ts";

/** How a digipeater is run. */
export interface DigiHooks {
  /** Told each decision. A repeat that its port then fails to send is followed by a `drop`. */
  onDecision?: (decision: DigiDecision) => void;
  /** Decides, but sends nothing. */
  dryRun?: boolean;
}

/** Repeats frames on a station until it is closed. What is held then is not sent. */
export function startDigipeater(
  station: Station,
  settings: DigiSettings,
  { onDecision, dryRun }: DigiHooks = {},
): Subscription {
  const { call, ports, clock, router } = station;
  if (!call) throw new UsageError("the station has no callsign, so it may not repeat");
  const digipeater = new Digipeater(settings, { call, ports });
  let timer: Timer | undefined;
  let closed = false;

  const send = ({ sent, ...decision }: DigiDecision): void => {
    if (!sent || dryRun) return;
    ports.get(decision.to ?? decision.port)?.send(sent).catch((error) => {
      if (!closed) onDecision?.({ ...decision, action: "drop", reason: messageOf(error) });
    });
  };
  const act = (decisions: readonly DigiDecision[]): void => {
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
  });
}
