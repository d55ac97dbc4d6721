import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { ax, ROOT } from "../support/command.ts";
import { PAGES, prose, read } from "./pages.ts";

/** The anchors of a page's headings, as GitHub makes them. */
function anchors(page: string) {
  return [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading.toLowerCase().replace(/[^\p{L}\d _-]/gu, "").replaceAll(" ", "-")
  );
}

const LINKS = PAGES.flatMap((page) =>
  [...prose(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)]
    .map(([, path, anchor]) => ({ page, target: path ? join(dirname(page), path) : page, anchor }))
);

Deno.test("every link in the manual leads to a file, and to a heading in it", () => {
  const broken = LINKS.filter(({ target, anchor }) =>
    !existsSync(ROOT + target) || (anchor && !anchors(target).includes(anchor))
  );
  assert.deepEqual(
    broken.map(({ page, target, anchor = "" }) => `${page}: ${target}#${anchor}`),
    [],
  );
});

Deno.test("every page can be reached from the README", () => {
  const reached = new Set(["README.md"]);
  for (const from of reached) {
    for (const { page, target } of LINKS) if (page === from) reached.add(target);
  }
  assert.deepEqual(PAGES.filter((page) => !reached.has(page)), []);
});

Deno.test("the page of commands has every subcommand, and the manual no unknown flag", async () => {
  const manual = (await ax(["man"])).stdout.replaceAll("\\-", "-");
  const commands = [...manual.matchAll(/^\.SS "(ax( [a-z]+)+)/gm)].map(([, command]) => command);
  assert(commands.length > 0);
  assert.deepEqual(commands.filter((name) => !read("docs/commands.md").includes(`\`${name}`)), []);
  const unknown = PAGES.flatMap((page) =>
    (prose(page).match(/`(ax |--)[^`]*`/g) ?? [])
      .flatMap((code) => code.match(/--[a-z][\w-]*/g) ?? [])
      .filter((flag) => !new RegExp(`${flag}(?![\\w-])`).test(manual.replace(/\\f./g, " ")))
      .map((flag) => `${page}: ${flag}`)
  );
  assert.deepEqual(unknown, []);
});
