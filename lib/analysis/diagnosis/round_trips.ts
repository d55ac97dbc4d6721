const KEPT = 31;

/** The latest measurements of how long an answer takes. */
export class RoundTrips {
  fastest: number | undefined;
  readonly #samples: number[] = [];
  #count = 0;

  add(sample: number): void {
    this.#samples[this.#count++ % KEPT] = sample;
    this.fastest = Math.min(sample, this.fastest ?? sample);
  }

  get samples(): readonly number[] {
    return this.#samples;
  }
}

export function median(samples: readonly number[]): number | undefined {
  return samples.toSorted((a, b) => a - b).at(samples.length >> 1);
}
