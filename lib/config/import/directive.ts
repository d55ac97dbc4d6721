import { messageOf } from "../../base/errors.ts";
import { wordsOf } from "../../base/schema.ts";

/** One line of a file that is imported, and what became of it. */
export class Directive {
  /** Why all or part of it was not translated. */
  readonly reasons: Set<string> = new Set();
  /** Set if ax behaves this way by default, so that no setting is written for it. */
  isImplied = false;
  /** Whether its value is kept out of comments and messages. */
  isSecret: boolean;

  constructor(
    readonly file: string,
    readonly line: number,
    /** In upper case. A line of columns has none. */
    readonly keyword: string,
    readonly value: string,
  ) {
    this.isSecret = /PASS|PWD|SECRET|TOKEN|KEY$|^CONFIG$/.test(keyword);
  }

  toString(): string {
    const value = this.isSecret ? "(hidden)" : this.value;
    if (this.keyword === "") return value;
    return value === "" || value.includes("\n") ? this.keyword : `${this.keyword}=${value}`;
  }

  /** Parses the value. An error is recorded as a reason, and gives undefined. */
  read<T>(parse: (text: string) => T, text: string = this.value): Setting<T> | undefined {
    try {
      return new Setting(parse(text), [this]);
    } catch (error) {
      this.reasons.add(messageOf(error));
      return undefined;
    }
  }
}

/** A station-file value and the lines that it came from. The value may contain more `Setting`s. */
export class Setting<T = unknown> {
  constructor(
    readonly value: T,
    readonly from: readonly Directive[] = [],
    /** What its comment says, after those lines. */
    readonly remark?: string,
  ) {}

  /** Another value from the same lines. */
  as<U>(value: U): Setting<U> {
    return new Setting(value, this.from, this.remark);
  }
}

/** The lines of a column file such as axports, without comments. */
export function rowsOf(file: string, text: string): Directive[] {
  return text.split("\n").map((line, i) => new Directive(file, i + 1, "", cleanLine(line)))
    .filter(({ value }) => /^[^#;]/.test(value));
}

/** DOS editors end a file with Ctrl-Z, and joined files have byte-order marks within them. */
export function cleanLine(line: string): string {
  return line.replaceAll("\x1a", "").replaceAll("\t", " ").trim();
}

/** The directives of one block, or those that stand outside any. */
export class Block {
  readonly directives: Directive[] = [];
  /** Why the whole of it was left out. */
  reason?: string;

  constructor(readonly kind: string, readonly head: Directive) {}

  /** As in `PORT=2`. */
  get number(): number {
    return /^\d{1,9}$/.test(this.head.value) ? Number(this.head.value) : NaN;
  }

  all(keyword: string): Directive[] {
    return this.directives.filter((each) => each.keyword === keyword);
  }

  /** The last with this keyword, which overrules the others. */
  get(keyword: string): Directive | undefined {
    const all = this.all(keyword);
    const last = all.pop();
    for (const each of all) each.reasons.add("a later line overrules it");
    return last;
  }

  read<T>(keyword: string, parse: (text: string) => T): Setting<T> | undefined {
    return this.get(keyword)?.read(parse);
  }

  /** The valid items of all the lines with this keyword. */
  list<T>(keyword: string, parse: (text: string) => T): Setting<T[]> | undefined {
    const lists = this.all(keyword).filter((each) => !(each.isImplied ||= each.value === ""));
    const items = lists.flatMap((each) =>
      wordsOf(each.value).flatMap((word) => each.read(parse, word)?.value ?? [])
    );
    return lists.length > 0 ? new Setting([...new Set(items)], lists) : undefined;
  }
}
