import { systemClock } from "../base/clock.ts";
import { ClockJumps } from "../base/clock_jumps.ts";
import { AxError, messageOf, UsageError } from "../base/errors.ts";
import { SerialQueue } from "../base/serial_queue.ts";
import { abortable } from "../base/wait.ts";
import { type Report, reporter, type StationEvent } from "../station/events.ts";
import { orderPorts } from "../station/port_table.ts";
import type { StationOptions } from "../station/options.ts";
import { Station } from "../features/station.ts";
import { defaultDataFolder } from "../platform/paths.ts";
import type { FeatureContext } from "../features/common/descriptor.ts";
import { planStation } from "./plan.ts";
import { type Changes, RunningFeatures } from "./running_features.ts";
import type { StationFile, StationSettings } from "./settings.ts";

/** Options of {@link RunningStation.start}. The signal ends only the start. */
export type RunningStationOptions = Pick<StationOptions, "onEvent" | "clock" | "signal">;

/** A station keeps these for life. */
const FIXED_KEYS = ["call", "data"] as const;

/**
 * A station, with all that its station file asks for running on it.
 *
 * ```ts
 * import { readStationFile, RunningStation } from "@ax25/ax/config";
 *
 * await using running = await RunningStation.start(await readStationFile("station.yaml"));
 * await running.station.sendUI("ID", "On the air");
 * if (!await running.reload(readStationFile("night.yaml"))) console.error("The old settings run");
 * ```
 */
export class RunningStation implements AsyncDisposable {
  /** For a script's own apps, links and subscriptions. */
  readonly station: Station;

  readonly #fixed: Pick<StationFile, typeof FIXED_KEYS[number]>;
  readonly #report: Report;
  readonly #features: RunningFeatures;
  readonly #stopping = new AbortController();
  readonly #changes = new SerialQueue();
  #portOrder: readonly string[] = [];
  #closed: Promise<void> | undefined;

  private constructor(settings: StationFile, context: Omit<FeatureContext, "signal">) {
    this.station = context.station;
    this.#fixed = settings;
    this.#report = context.report;
    this.#features = new RunningFeatures({ ...context, signal: this.#stopping.signal });
  }

  /** Starts all that the file asks for, or none of it. */
  static async start(
    settings: StationFile,
    { onEvent, clock = systemClock, signal }: RunningStationOptions = {},
  ): Promise<RunningStation> {
    signal?.throwIfAborted();
    const watchers = new Set([reporter(onEvent)]);
    const jumps = new ClockJumps(clock);
    // A jump is told before the first event or frame whose time it affects.
    const checkClock = (): void => {
      const jump = jumps.check();
      if (jump !== 0) report({ type: "notice", message: describeJump(jump, clock.wallTime()) });
    };
    const report = (event: StationEvent): void => {
      checkClock();
      watchers.forEach((watch) => watch(event));
    };
    const { call, data = defaultDataFolder() } = settings;
    const station = await Station.open({ call, data, clock, onEvent: report });
    station.router.watch(checkClock);
    const running = new RunningStation(settings, { station, report, watchers });
    try {
      await abortable(running.#follow(settings), signal);
      return running;
    } catch (error) {
      await running.close().catch(() => {});
      throw error;
    }
  }

  /**
   * Changes to other settings, or to those that a promise brings, and keeps the links of every port
   * that can stay open, unless the new rules refuse them. If that fails, the old settings go on.
   * Either outcome is an event too.
   *
   * @returns Whether the new settings run.
   */
  async reload(settings: StationFile | Promise<StationFile>): Promise<boolean> {
    try {
      const changes = await this.#follow(settings);
      this.#report({ type: "notice", message: `reloaded: ${describe(changes)}` });
      return true;
    } catch (error) {
      const message = `not reloaded, so the old settings go on: ${messageOf(error)}`;
      if (!this.#closed) this.#report({ type: "error", message, error });
      return false;
    }
  }

  /** Stops the beacons, ends every link politely and saves what is due, within a bounded time. */
  close(): Promise<void> {
    this.#stopping.abort(new AxError("the station is closed"));
    return this.#closed ??= this.#changes.idle.then(() => this.#features.stop())
      .finally(() => this.station.close());
  }

  /** The same as {@link close}. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #follow(coming: StationFile | Promise<StationFile>): Promise<Changes> {
    const { signal } = this.#stopping;
    // The promise may reject while an earlier change is still under way.
    Promise.resolve(coming).catch(() => {});
    return this.#changes.run(async () => {
      const settings = await abortable(Promise.resolve(coming), signal) as StationSettings;
      const fixed = FIXED_KEYS.find((key) => settings[key] !== this.#fixed[key]);
      if (fixed) throw new UsageError(`a change of ${fixed} needs a restart`);
      using _hold = this.station.holdReception();
      try {
        const plan = await abortable(planStation(settings), signal);
        const changes = await this.station.sessions.changeRules(() => this.#features.follow(plan));
        this.#portOrder = Object.keys(settings.ports);
        return changes;
      } finally {
        // A port that was opened again has gone to the end.
        orderPorts(this.station.ports, this.#portOrder);
      }
    });
  }
}

function describeJump(jump: number, time: number): string {
  const [from, to] = [time - jump, time].map((each) =>
    new Date(each).toISOString().replace(/\.\d+/, "")
  );
  const way = jump > 0 ? "forward" : "back";
  return `the clock jumped ${way}, from ${from} to ${to}; links and timers are not affected`;
}

function describe({ started, stopped, adjusted }: Changes): string {
  const [fresh, gone] = [new Set(started), new Set(stopped)];
  const groups = {
    stopped: gone.difference(fresh),
    restarted: gone.intersection(fresh),
    changed: new Set(adjusted),
    started: fresh.difference(gone),
  };
  return Object.entries(groups).filter(([, labels]) => labels.size > 0)
    .map(([verb, labels]) => `${verb} ${[...labels].join(", ")}`).join("; ") || "nothing changed";
}
