import { fit } from "./text.ts";
import type { Theme } from "./theme.ts";

/** A box over the screen, which takes the keys until it is closed. */
export interface Popup {
  readonly title: string;
  readonly footer: string;
  /** The width that it would like inside its frame. */
  readonly width: number;
  rows(width: number, height: number): string[];
  /** Takes a key by its name, and tells whether the popup stays open. */
  press(key: string): boolean;
}

const MOVES: Readonly<Record<string, number>> = { up: -1, down: 1, pageUp: -10, pageDown: 10 };

/** Text that scrolls. */
export class Pages implements Popup {
  readonly footer = "Up, Down, Space scroll; Esc closes";
  #top = 0;
  #height = 1;

  constructor(
    readonly title: string,
    readonly width: number,
    readonly text: (width: number) => string[],
  ) {}

  rows(width: number, height: number): string[] {
    const rows = this.text(width);
    this.#height = height;
    this.#top = Math.max(0, Math.min(this.#top, rows.length - height));
    return rows.slice(this.#top, this.#top + height);
  }

  press(key: string): boolean {
    const by = key === "space" ? this.#height : MOVES[key];
    this.#top += by ?? 0;
    return by !== undefined;
  }
}

/** Things to tick. The names of those without a tick are kept in `hidden`. */
export class Checklist implements Popup {
  readonly footer = "Space ticks, O only, A all; Esc closes";
  readonly width = 46;
  #at = 0;

  constructor(
    readonly title: string,
    readonly items: readonly (readonly [name: string, label: string])[],
    readonly hidden: Set<string>,
    readonly theme: Theme,
    readonly onChange: () => void,
    /** The group of a name, within which "only" unticks the others. */
    readonly groupOf: (name: string) => string[] = () => items.map(([name]) => name),
  ) {}

  rows(width: number, height: number): string[] {
    const top = Math.max(0, this.#at - height + 1);
    return this.items.map(([name, label], i) => {
      const row = fit(`[${this.hidden.has(name) ? " " : "x"}] ${label}`, width);
      return i === this.#at ? this.theme.selected(row) : row;
    }).slice(top, top + height);
  }

  press(key: string): boolean {
    const { items, hidden } = this;
    const [name] = items[this.#at] ?? [""];
    if (Object.hasOwn(MOVES, key)) {
      this.#at = Math.max(0, Math.min(items.length - 1, this.#at + MOVES[key]));
      return true;
    }
    if (key === "a") hidden.clear();
    else if (key === "o") this.groupOf(name).forEach((other) => hidden.add(other));
    else if (key !== "space") return false;
    if (key !== "a" && !hidden.delete(name)) hidden.add(name);
    this.onChange();
    return true;
  }
}
