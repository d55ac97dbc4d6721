import { isDeepStrictEqual } from "node:util";
import { messageOf } from "../base/errors.ts";
import type { PartContext, Stop } from "./part.ts";
import type { Planned } from "./plan.ts";

interface Running extends Planned {
  readonly stop: Stop;
}

/** The labels of what a change of plan touched. */
export interface Changes {
  readonly started: string[];
  readonly stopped: string[];
  readonly adjusted: string[];
}

/** What a station runs now, and the way from there to another plan. */
export class RunningParts {
  readonly #context: PartContext;
  /** In the order of the plan. */
  #running: Running[] = [];

  constructor(context: PartContext) {
    this.#context = context;
  }

  /** Runs a plan, and leaves alone what is the same in it. If that throws, the old plan runs. */
  async follow(plan: readonly Planned[]): Promise<Changes> {
    const before = this.#running;
    const kept = this.#match(plan);
    if (kept.size < before.length) {
      for (const { part, piece } of plan.filter((each) => !kept.has(each))) {
        await part.probe?.(piece, this.#context);
      }
    }
    try {
      return await this.#move(plan, (error) => Promise.reject(error));
    } catch (error) {
      if (!this.#context.signal.aborted) await this.#move(before, this.#complain("restart"));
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

  /** Pairs each entry of a plan with what runs already and can go on as that entry. */
  #match(plan: readonly Planned[]): Map<Planned, Running> {
    const free = new Set(this.#running);
    const kept = new Map<Planned, Running>();
    for (const next of plan) {
      const { keeps = isDeepStrictEqual } = next.part;
      const match = [...free].find(({ part, piece }) =>
        part === next.part && keeps(piece, next.piece)
      );
      if (match && free.delete(match)) kept.set(next, match);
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
    for (const { part, piece, stop } of this.#running.filter((each) => !kept.has(each)).reverse()) {
      await Promise.try(stop).catch((error) => this.#complain("stop")(error, part.label(piece)));
      changes.stopped.unshift(part.label(piece));
    }
    try {
      for (const next of plan) {
        await this.#run(next, running, changes)
          .catch((error) => onFailure(error, next.part.label(next.piece)));
      }
    } finally {
      this.#running = plan.flatMap((each) => running.get(each) ?? []);
    }
    return changes;
  }

  async #run(next: Planned, running: Map<Planned, Running>, changes: Changes): Promise<void> {
    const { part, piece } = next;
    const old = running.get(next);
    if (!old) {
      running.set(next, { part, piece, stop: await part.start(piece, this.#context) });
      changes.started.push(part.label(piece));
      return;
    }
    running.set(next, { ...old, piece });
    if (!part.adjust || isDeepStrictEqual(old.piece, piece)) return;
    await part.adjust(piece, this.#context);
    changes.adjusted.push(part.label(piece));
  }

  #complain(action: string): (error: unknown, label: string) => void {
    return (error, label): void => {
      const message = `cannot ${action} ${label}: ${messageOf(error)}`;
      this.#context.report({ type: "error", message, error });
    };
  }
}
