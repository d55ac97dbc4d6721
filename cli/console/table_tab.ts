import { visibleWidth } from "@earendil-works/pi-tui";
import { printable } from "../../lib/base/printable.ts";
import type { Target } from "../../lib/servers/console/controls.ts";
import type { StationView } from "../../lib/servers/common/station_view.ts";
import type { Tab, TabContext } from "./tab.ts";
import { fit, wrap } from "./text.ts";
import type { Role } from "./theme.ts";

export type Cell = string | number | undefined | readonly [text: string, role: Role];

export interface Row {
  /** Identifies the row, so that it stays selected when the rows are reordered. */
  readonly key: string;
  readonly cells: readonly Cell[];
  /** What Enter calls. */
  readonly target?: Target;
}

export interface Table {
  /** A name that starts with `>` marks a right-aligned column. */
  readonly columns: readonly string[];
  readonly rows: readonly Row[];
}

/** A view of the station, as one table or several. */
export interface TableSpec {
  readonly title: string;
  readonly hint: string;
  /** What shows while there is no row. */
  empty(view: StationView): string;
  tables(view: StationView): Table[];
  summary(view: StationView): string;
}

/** Tables that follow the station, in which a row can be chosen. */
export class TableTab implements Tab {
  readonly title: string;
  readonly hint: string;

  readonly #spec: TableSpec;
  readonly #context: TabContext;
  #key: string | undefined;
  #top = 0;

  constructor(spec: TableSpec, context: TabContext) {
    this.title = spec.title;
    this.hint = spec.hint;
    this.#spec = spec;
    this.#context = context;
  }

  get heading(): Tab["heading"] {
    const { theme, view } = this.#context;
    return [theme.heading(this.title), theme.faint(printable(this.#spec.summary(view)))];
  }

  /** What Enter would call. */
  get target(): Target | undefined {
    return this.#all.find(({ key }) => key === this.#key)?.target;
  }

  scroll(by: number): void {
    const all = this.#all;
    const index = all.findIndex(({ key }) => key === this.#key) + by;
    this.#key = all[Math.max(0, Math.min(all.length - 1, index))]?.key;
  }

  rows(width: number, height: number): string[] {
    const { theme, view } = this.#context;
    const tables = this.#spec.tables(view).filter(({ rows }) => rows.length > 0);
    if (tables.length === 0) {
      return ["", ...wrap(this.#spec.empty(view), width - 2).map((row) => ` ${theme.faint(row)}`)];
    }
    if (!tables.some(({ rows }) => rows.some(({ key }) => key === this.#key))) {
      this.#key = tables[0].rows[0].key;
    }
    const lines = tables.flatMap((table, i) => {
      const [head, ...body] = this.#draw(table, width);
      const keyed = body.map((draw, row) => ({ draw, head, key: table.rows[row].key }));
      return [...i > 0 ? [{ draw: (): string => "", head }] : [], { draw: head, head }, ...keyed];
    });
    const chosen = lines.findIndex((line) => "key" in line && line.key === this.#key);
    const top = Math.min(this.#top, chosen - 1, lines.length - height);
    this.#top = Math.max(0, top, chosen - height + 1);
    // The top row always names the columns below it.
    return lines.slice(this.#top, this.#top + height).map(({ draw, head }, i) =>
      i ? draw() : head()
    );
  }

  get #all(): Row[] {
    return this.#spec.tables(this.#context.view).flatMap(({ rows }) => rows);
  }

  /** A function for the heading and for each row, so that only those on the screen are painted. */
  #draw({ columns, rows }: Table, width: number): (() => string)[] {
    const { theme } = this.#context;
    const names = columns.map((name) => name.replace(/^>/, ""));
    const texts = rows.map(({ cells }) => cells.map(textOf));
    const widths = names.map((name, i) =>
      texts.reduce((most, row) => Math.max(most, visibleWidth(row[i])), name.length)
    );
    const spare = width - 1 - widths.reduce((sum, each) => sum + each);
    const gap = " ".repeat(Math.max(1, Math.min(3, Math.floor(spare / widths.length))));
    const line = (cells: readonly string[]): string => {
      const padded = cells.map((cell, i) => {
        const space = " ".repeat(widths[i] - visibleWidth(cell));
        return columns[i].startsWith(">") ? space + cell : cell + space;
      });
      return fit(` ${padded.join(gap)}`.trimEnd(), width);
    };
    const paint = (cell: Cell): string =>
      typeof cell === "object" ? theme[cell[1]](textOf(cell)) : textOf(cell);
    return [
      (): string => theme.heading(line(names)),
      ...rows.map(({ key, cells }, i) => (): string =>
        key === this.#key ? theme.selected(line(texts[i])) : line(cells.map(paint))
      ),
    ];
  }
}

function textOf(cell: Cell): string {
  const text = `${(typeof cell === "object" ? cell[0] : cell) ?? ""}`;
  return /^[ -~]*$/.test(text) ? text : printable(text);
}
