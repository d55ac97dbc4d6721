import { ROOT } from "../support/command.ts";

export interface Block {
  /** The page and line, as in `docs/ports.md:5`. */
  place: string;
  page: string;
  language: string;
  text: string;
  /** The name under which the page tells its reader to save the block. */
  savedAs?: string;
}

const FENCE = /^( *)```(.*)\n([^]*?)^\1```$/gm;

export const PAGES = [
  "README.md",
  ...[...Deno.readDirSync(`${ROOT}docs`)].map(({ name }) => `docs/${name}`)
    .filter((path) => path.endsWith(".md")).sort(),
];

export function read(page: string) {
  return Deno.readTextFileSync(ROOT + page);
}

export function prose(page: string) {
  return read(page).replace(FENCE, "");
}

export function blocksOf(page: string, markdown = read(page)): Block[] {
  return [...markdown.matchAll(FENCE)].map(({ 1: indent, 2: language, 3: text, index }) => {
    const before = markdown.slice(0, index);
    return {
      place: `${page}:${before.split("\n").length}`,
      page,
      language,
      text: text.replace(new RegExp(`^${indent}`, "gm"), ""),
      savedAs: /`([\w-]+\.\w+)`[^`.]*:\n\n$/.exec(before)?.[1],
    };
  });
}

export const BLOCKS = PAGES.flatMap((page) => blocksOf(page));

/** The commands of a shell block, with continued lines joined. */
export function commandsOf(text: string) {
  return text.replace(/\\\n\s*/g, "").split("\n").filter((line) => /^\s*[^#\s]/.test(line));
}
