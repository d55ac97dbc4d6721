import { printable } from "../../lib/base/printable.ts";
import { suggest } from "../../lib/base/spelling.ts";
import { UsageError } from "../../lib/mod.ts";

/** Text keeps to the terminal's own palette, so that it suits a light background and a dark one. */
const COLOURED = {
  bar: "252/237",
  selected: "bold+231/25",
  key: "bold+117/237",
  alert: "bold+16/214",
  border: "244",
  heading: "bold",
  faint: "244",
  received: "default",
  sent: "bold+yellow",
  note: "cyan",
  good: "green",
  error: "red",
  src: "green",
  dest: "cyan",
  tx: "magenta",
};

export type Role = keyof typeof COLOURED;
/** Each paints a text, in which other roles may have painted parts. */
export type Theme = Readonly<Record<Role, (text: string) => string>> & {
  /** Whether text from the air may keep its colours. */
  readonly coloured: boolean;
};

const PLAIN: Partial<Record<Role, string>> = {
  bar: "reverse",
  selected: "bold+underline",
  key: "bold+reverse",
  alert: "bold",
  heading: "bold",
  sent: "bold",
  error: "bold",
};

const ROLES = Object.keys(COLOURED) as Role[];
const NAMES = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
const STYLES = new Map([["bold", "1"], ["dim", "2"], ["underline", "4"], ["reverse", "7"]]);
const RESET = "\x1b[0m";

/** Reads `--colours`, as in `sent=green,bar=bold+white/blue`, where `none` starts from no colour. */
export function parseTheme(written: string, noColour: boolean): Theme {
  const items = written.toLowerCase().split(/[\s,]+/).filter(Boolean);
  const coloured = !noColour && !items.includes("none");
  const styles = { ...coloured ? COLOURED : PLAIN };
  for (const item of items.filter((each) => each !== "none")) {
    const [name, style] = item.split("=");
    const role = ROLES.find((each) => each === name);
    if (!role) throw mistake(`"${name}" is not a part of the screen; ${suggest(name, ROLES)}`);
    if (!style) throw mistake(`${role} needs a colour, as in ${role}=white/blue`);
    styles[role] = style;
  }
  const painters = ROLES.map((role) => [role, painter(styles[role] ?? "default")]);
  return { ...Object.fromEntries(painters), coloured };
}

function painter(style: string): (text: string) => string {
  const codes = style.split("+").flatMap((word) =>
    STYLES.get(word) ?? word.split("/", 2).flatMap((colour, i) => codeOf(colour, i ? 40 : 30))
  );
  if (codes.length === 0) return (text): string => text;
  const start = `\x1b[0;${codes.join(";")}m`;
  return (text): string => text && start + text.replaceAll(RESET, start) + RESET;
}

function codeOf(colour: string, base: number): string[] {
  if (colour === "default" || colour === "") return [];
  const index = NAMES.indexOf(colour.replace(/^bright-/, ""));
  if (index >= 0) return [`${base + index + (colour.startsWith("bright-") ? 60 : 0)}`];
  if (/^\d+$/.test(colour) && Number(colour) < 256) return [`${base + 8};5;${Number(colour)}`];
  if (/^#[\da-f]{6}$/.test(colour)) {
    return [`${base + 8};2;${Uint8Array.fromHex(colour.slice(1)).join(";")}`];
  }
  throw mistake(`"${colour}" is not a colour such as red, bright-red, 208 or #ff8700`);
}

function mistake(problem: string): UsageError {
  return new UsageError(`colours: ${printable(problem)}`);
}
