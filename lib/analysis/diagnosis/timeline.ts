const MAX_INTERVALS = 180;
/** Each is a multiple of the one before, so that intervals merge exactly. Then they double. */
const WIDTHS = [1, 5, 10, 30, 60, 300, 600, 1800, 3600, 10_800, 21_600, 86_400].map((s) =>
  1000 * s
);

/** What passed a port in some time. */
export class Load {
  frames = 0;
  /** Airtime at 1 bit/s, since the bit rate may be learned later. */
  heard = 0;
  sent = 0;
  /** The time spent on keying transmitters up. */
  keying = 0;

  add({ frames, heard, sent, keying }: Omit<Load, "add">): void {
    this.frames += frames;
    this.heard += heard;
    this.sent += sent;
    this.keying += keying;
  }
}

/** Loads over time, in intervals that widen to hold all of it, or that slide over the latest. */
export class Timeline {
  width: number = WIDTHS[0];
  readonly #span: number | undefined;
  #loads = new Map<number, Load>();
  #first = Infinity;
  #last = -Infinity;

  constructor(span: number | undefined) {
    this.#span = span;
    while (span !== undefined && span > this.width * MAX_INTERVALS) this.#widen();
  }

  /** The load of the interval that holds a time. */
  at(time: number): Load {
    this.extend(time);
    const index = Math.floor(time / this.width);
    let load = this.#loads.get(index);
    if (!load) this.#loads.set(index, load = new Load());
    return load;
  }

  extend(time: number): void {
    const index = Math.floor(time / this.width);
    if (index >= this.#first && index <= this.#last) return;
    if (this.#span === undefined) {
      [this.#first, this.#last] = [Math.min(this.#first, index), Math.max(this.#last, index)];
      while (this.#last - this.#first >= MAX_INTERVALS) this.#widen();
      return;
    }
    // The window follows a clock that is set back, too.
    [this.#first, this.#last] = [index + 1 - Math.ceil(this.#span / this.width), index];
    for (const key of this.#loads.keys()) {
      if (key < this.#first || key > index) this.#loads.delete(key);
    }
  }

  get start(): number | undefined {
    return this.#first === Infinity ? undefined : this.#first * this.width;
  }

  loads(): Load[] {
    const length = Math.max(0, this.#last - this.#first + 1);
    return Array.from({ length }, (_, i) => this.#loads.get(this.#first + i) ?? new Load());
  }

  #widen(): void {
    const width = WIDTHS.find((each) => each > this.width) ?? 2 * this.width;
    const wider = (index: number): number => Math.floor(index / (width / this.width));
    const loads = new Map<number, Load>();
    for (const [index, load] of this.#loads) {
      const merged = loads.get(wider(index));
      if (merged) merged.add(load);
      else loads.set(wider(index), load);
    }
    [this.#first, this.#last] = [wider(this.#first), wider(this.#last)];
    [this.#loads, this.width] = [loads, width];
  }
}
