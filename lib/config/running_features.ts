import { isDeepStrictEqual } from "node:util";
import { messageOf } from "../base/errors.ts";
import { trackImport } from "../base/lazy_import.ts";
import type { Feature, FeatureContext, Start, Stop } from "../features/common/descriptor.ts";
import { labelOf, type Planned, providersOf } from "./plan.ts";

interface Running extends Planned {
  readonly stop: Stop;
}

/** The labels of what a change of plan touched. */
export interface Changes {
  readonly started: string[];
  readonly stopped: string[];
  readonly adjusted: string[];
}

/** The instances that a station runs, which a reload moves to another plan. */
export class RunningFeatures {
  readonly #context: FeatureContext;
  readonly #loaded = new Map<Feature, Start<unknown>>();
  /** In the order of the plan. */
  #running: Running[] = [];

  constructor(context: FeatureContext) {
    this.#context = context;
  }

  /** Runs a plan, and leaves alone what is the same in it. If that throws, the old plan runs. */
  async follow(plan: readonly Planned[]): Promise<Changes> {
    // With all the code loaded first, no frame goes out while the next feature is being imported.
    await Promise.all(
      [...new Set(plan.map(({ feature }) => feature))].map((each) => this.#load(each)),
    );
    const before = this.#running;
    const kept = this.#match(plan);
    if (kept.size < before.length) {
      for (const { feature, instance } of plan.filter((each) => !kept.has(each))) {
        await feature.probe?.(instance, this.#context);
      }
    }
    try {
      return await this.#move(plan, (error) => Promise.reject(error));
    } catch (error) {
      if (!this.#context.signal.aborted) await this.#move(before, this.#reportFailure("restart"));
      throw error;
    }
  }

  /** Stops everything, and then throws the first failure if there was one. */
  async stop(): Promise<void> {
    const failures: unknown[] = [];
    for (const { stop } of this.#running.splice(0).reverse()) {
      await Promise.try(stop).catch((error) => failures.push(error));
    }
    if (failures.length > 0) throw failures[0];
  }

  async #load(feature: Feature): Promise<Start<unknown>> {
    const start = this.#loaded.get(feature) ?? await trackImport(feature.load());
    this.#loaded.set(feature, start);
    return start;
  }

  /** Pairs each entry of a plan with what runs already and can go on as that entry. */
  #match(plan: readonly Planned[]): Map<Planned, Running> {
    const free = new Set(this.#running);
    const kept = new Map<Planned, Running>();
    for (const next of plan) {
      const { keeps = isDeepStrictEqual } = next.feature;
      const match = [...free].find(({ feature, instance }) =>
        feature === next.feature && keeps(instance, next.instance)
      );
      // What an instance needs comes before it in the plan, so that has been matched already.
      const providers = providersOf(next, plan);
      if (!match || !providers.every((provider) => kept.has(provider))) continue;
      free.delete(match);
      kept.set(next, match);
    }
    return kept;
  }

  async #move(
    plan: readonly Planned[],
    onFailure: (error: unknown, label: string) => unknown,
  ): Promise<Changes> {
    const changes: Changes = { started: [], stopped: [], adjusted: [] };
    const running = this.#match(plan);
    const kept = new Set(running.values());
    for (
      const { feature, instance, stop } of this.#running.filter((each) => !kept.has(each)).reverse()
    ) {
      await Promise.try(stop).catch((error) =>
        this.#reportFailure("stop")(error, feature.label(instance))
      );
      changes.stopped.unshift(feature.label(instance));
    }
    try {
      for (const next of plan) {
        await this.#run(next, running, changes)
          .catch((error) => onFailure(error, labelOf(next)));
      }
    } finally {
      this.#running = plan.flatMap((each) => running.get(each) ?? []);
    }
    return changes;
  }

  async #run(next: Planned, running: Map<Planned, Running>, changes: Changes): Promise<void> {
    const { feature, instance } = next;
    const old = running.get(next);
    if (!old) {
      const start = await this.#load(feature);
      running.set(next, { feature, instance, stop: await start(instance, this.#context) });
      changes.started.push(feature.label(instance));
      return;
    }
    running.set(next, { ...old, instance });
    if (!feature.adjust || isDeepStrictEqual(old.instance, instance)) return;
    await feature.adjust(instance, this.#context);
    changes.adjusted.push(feature.label(instance));
  }

  #reportFailure(action: string): (error: unknown, label: string) => void {
    return (error, label): void => {
      const message = `cannot ${action} ${label}: ${messageOf(error)}`;
      this.#context.report({ type: "error", message, error });
    };
  }
}
