// The commands that stand outside fenced blocks: in prose, in tables, and in each command's help.
import assert from "node:assert/strict";
import { ax, run } from "../support/command.ts";
import { type Block, BLOCKS, PAGES, prose, read } from "./pages.ts";

const COMMAND = /^(ax|deno|npm|npx|sudo|journalctl|ip) |^\.ci\/run/;

/** What only names a command, or one of its flags. */
const NAMES = [
  /^ax (beacon|connect|console|decode|digi|monitor|serve|sysop|config (check|import))( --[\w-]+)?$/,
  /^deno (task ax|install -g|run cli\/main\.ts)$/,
  /^npx -y deno@2$/,
  // A salt.
  /^ax sysop CALL$/,
];

/** What a reader puts in the place of a word in capitals. The first that fits counts. */
const FILLINGS: readonly (readonly [RegExp, string])[] = [
  [/(?<=^ax config check )\[FILE\]/, "station.yaml"],
  [/(?<=^ax config import )FILE/, "XROUTER.CFG"],
  [/(?<=^ax config password )\[NAME\]/, "N0CALL"],
  [/(?<=^deno task ax )\.\.\./, "--version"],
  [/\bFILE\.html/, "node.html"],
  [/(?<= )\[?FILE(\.\.\.)?\]?(?= |$)/, "pass.kiss"],
  [/\[?\bPORT(\.\.\.)?\]?/, "/dev/ttyUSB0"],
  [/\[TEXT\]/, '"On the air"'],
  [/\bDEST\b/, "N0BBS-1"],
  [/\bCOMMAND\b/, "beacon"],
  [/\bSHELL\b/, "bash"],
  [/\bNODE CHALLENGE\b/, "N0CALL-1 3FA90C51B7E2"],
];

function loose(page: string, text: string): Block {
  return { place: `${page}: ${text}`, page, language: "loose", text };
}

/** The pieces of code in a page's text. */
export function spansOf(markdown: string) {
  return [...markdown.matchAll(/`([^`]+)`/g)]
    .map(([, code]) => code.replace(/\s+/g, " ").replaceAll("\\|", "|"));
}

/** The rows of the tables on the page about moving: what was used before, and what ax has for it. */
export function translations(section: string) {
  return [...section.matchAll(/^\| (.*?) +\| (.*?) +\|$/gm)]
    .map(([, before, after]) => ({ before, spans: spansOf(after) }));
}

/** Each flag that stands for one of an older program, added to the command above its table. */
function translatedFlags(page = "docs/moving.md") {
  return read(page).split(/^## /m).flatMap((section) => {
    const base = BLOCKS.find(({ language, text }) =>
      language === "sh" && section.includes(`\n${text}\`\`\``)
    );
    const flags = translations(section).flatMap(({ spans }) => spans).filter((s) => /^--/.test(s));
    return flags.map((flag) => loose(page, `${base!.text.trim()} ${flag}`));
  });
}

export const IN_TEXT: readonly Block[] = [
  ...PAGES.flatMap((page) =>
    spansOf(prose(page))
      .filter((code) => COMMAND.test(code) && !NAMES.some((name) => name.test(code)))
      .map((code) => FILLINGS.reduce((line, [word, filling]) => line.replace(word, filling), code))
      .map((line) => loose(page, line))
  ),
  ...translatedFlags(),
];

/** The examples of `--help`, as a reader would copy them from the manual page. */
export async function helpExamples() {
  const env = { MANWIDTH: "200", LC_ALL: "C.UTF-8" };
  const source = (await ax(["man"])).stdout;
  const { stdout } = await run("man", ["-l", "-"], { input: source, env });
  const lines = [...stdout.matchAll(/^ +# .*\n +(.*)/gm)].map(([, line]) => line);
  assert(lines.length > 0 && lines.length === source.match(/^ +# /gm)?.length, stdout);
  return lines.map((line) => loose("help", line));
}
