import { all } from "../../ax25/frame/matchers.ts";
import { Alarm } from "../../base/alarm.ts";
import { AxError, messageOf, UsageError } from "../../base/errors.ts";
import type { Port } from "../../station/port.ts";
import type { Station } from "../../station/station.ts";
import { StationPort } from "../../station/station_port.ts";
import { type Subscription, subscription } from "../../station/subscription.ts";
import { channelOf } from "../common/relay_port.ts";
import type { DigiDecision } from "./decision.ts";
import { Digipeater, outputFinder } from "./digipeater.ts";
import type { DigiSettings } from "./settings.ts";

/** Options of {@link startDigipeater}. */
export interface DigiOptions {
  /** Called for each decision. If sending a repeat fails, a `drop` follows it. */
  onDecision?: (decision: DigiDecision) => void;
  /** Decides, but sends nothing. */
  dryRun?: boolean;
}

/**
 * Repeats frames until closed, which discards the frames in their viscous delay. Throws if another
 * program repeats for the same callsign on a shared device.
 */
export function startDigipeater(
  station: Station,
  settings: DigiSettings,
  { onDecision, dryRun }: DigiOptions = {},
): Subscription {
  const { call, ports, clock, router } = station;
  if (!call) throw new UsageError("the station has no callsign, so it may not repeat");
  const digipeater = new Digipeater(settings, { call, ports });
  const claims = new DigiClaims(ports);
  const outputs = [...ports.values()].flatMap(outputFinder(settings));
  const conflict = dryRun ? undefined : outputs.map(({ to }) => claims.take(to)).find(Boolean);
  if (conflict) {
    claims.release();
    throw new AxError(`${conflict}; stop it, or give this digipeater another SSID`);
  }
  const alarm = new Alarm(clock, () => act(digipeater.due(clock.now())));
  let closed = false;

  const send = ({ sent, ...decision }: DigiDecision): void => {
    if (!sent || dryRun) return;
    ports.get(decision.to ?? decision.port)?.send(sent).catch((error) => {
      if (!closed) onDecision?.({ ...decision, action: "drop", reason: messageOf(error) });
    });
  };
  // Claims are renewed for each frame: a port may be new, or its device plugged in again.
  const dropIfClaimed = (decision: DigiDecision): DigiDecision => {
    const conflict = decision.sent && !dryRun && claims.take(decision.to ?? decision.port);
    return conflict ? { ...decision, action: "drop", reason: conflict, sent: undefined } : decision;
  };
  const act = (wanted: readonly DigiDecision[]): void => {
    const decisions = wanted.map(dropIfClaimed);
    alarm.set(digipeater.deadline);
    decisions.forEach(send);
    for (const decision of decisions) onDecision?.(decision);
  };

  const listening = router.on(all(), (frame, port, dir) => {
    if (dir === "tx") digipeater.sent(frame, port, clock.now());
    else act(digipeater.heard(frame, port, clock.now()));
  });
  return subscription(() => {
    closed = true;
    listening.close();
    alarm.set(Infinity);
    claims.release();
  });
}

/** Keeps two programs that share a device from both repeating for one callsign. */
class DigiClaims {
  readonly #ports: ReadonlyMap<string, Port>;
  /** The claims held, by port name. */
  readonly #held = new Map<string, { job: string; release(): void }>();

  constructor(ports: ReadonlyMap<string, Port>) {
    this.#ports = ports;
  }

  /** Claims or renews a port's transmitter. Returns the reason if another program holds it. */
  take(name: string): string | undefined {
    const port = this.#ports.get(name);
    const sender = port && this.#ports.get(channelOf(port));
    if (!port || !(sender instanceof StationPort)) return undefined;
    const { settings: { channel }, attachment: { iface, label } } = sender;
    if (!iface.claim || channel === "all") return undefined;
    const job = `repeat for ${port.call}`;
    // A port's call can change while it runs.
    const before = this.#held.get(name);
    if (before?.job !== job) before?.release();
    const release = iface.claim(channel, job);
    if (!release) return `another program repeats for ${port.call} on ${label}`;
    this.#held.set(name, { job, release });
    return undefined;
  }

  release(): void {
    for (const { release } of this.#held.values()) release();
    this.#held.clear();
  }
}
