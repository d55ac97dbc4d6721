import assert from "node:assert/strict";
import { Scrollback } from "../../../cli/console/scrollback.ts";
import { parseTheme } from "../../../cli/console/theme.ts";
import { ax, ROOT, run } from "../../support/command.ts";

function numbered(count: number) {
  const scrollback = new Scrollback();
  for (let i = 1; i <= count; i++) scrollback.add({ text: `line ${i}` });
  scrollback.rows(20, 3);
  return scrollback;
}

Deno.test("the window stops at both ends, and follows again at the end", () => {
  const scrollback = numbered(10);
  scrollback.scroll(-100);
  assert.deepEqual([scrollback.rows(20, 3), scrollback.below], [["line 1", "line 2", "line 3"], 7]);
  scrollback.scroll(2);
  assert.deepEqual(scrollback.rows(20, 3), ["line 3", "line 4", "line 5"]);
  scrollback.scroll(5);
  assert.equal(scrollback.below, undefined);
  for (const short of [numbered(0), numbered(2)]) {
    short.scroll(-1);
    assert.equal(short.below, undefined);
  }
});

Deno.test("the window moves by rows of wrapped lines, and passes over hidden ones", () => {
  const scrollback = new Scrollback();
  for (const text of ["aaa bbb ccc", "no", "ddd eee"]) {
    scrollback.add({ text, hidden: text === "no" });
  }
  const seen = [0, 1, 2, 3].map(() => {
    const rows = scrollback.rows(4, 2).join();
    scrollback.scroll(-1);
    return rows;
  });
  assert.deepEqual(seen, ["ddd,eee", "ccc,ddd", "bbb,ccc", "aaa,bbb"]);
});

Deno.test("nothing is dropped while someone reads back, and the size is bounded all the same", () => {
  const scrollback = numbered(10);
  scrollback.scroll(-Infinity);
  let added = 10;
  while (!scrollback.isFull) scrollback.add({ text: `line ${++added}` });
  assert(added > 100_000 && added < 200_000);
  assert.equal(scrollback.lines.length, added);
  assert.deepEqual(scrollback.rows(20, 3), ["line 1", "line 2", "line 3"]);
  scrollback.scroll(Infinity);
  assert(scrollback.lines.length < 20_000 && !scrollback.isFull);
  assert.deepEqual(scrollback.rows(20, 1), [`line ${added}`]);
});

Deno.test("colours are set by name, number or hex, and NO_COLOR leaves none", () => {
  const theme = parseTheme("sent=bold+bright-red/blue, note=208 good=#ff8700", false);
  assert.equal(theme.sent("a"), "\x1b[0;1;91;44ma\x1b[0m");
  assert.equal(theme.note("a"), "\x1b[0;38;5;208ma\x1b[0m");
  assert.equal(theme.good("a"), "\x1b[0;38;2;255;135;0ma\x1b[0m");
  assert.deepEqual([parseTheme("", true).note("a"), parseTheme("none", false).note("a")], [
    "a",
    "a",
  ]);
  assert.throws(() => parseTheme("snet=red", false), /"snet" is not a part .* mean "sent"/);
  assert.throws(() => parseTheme("sent=rouge", false), /"rouge" is not a colour/);
});

Deno.test("without a terminal, the console says what to use instead", async () => {
  const { code, stdout, stderr } = await ax(["console", "sim:"]);
  assert.deepEqual([code, stdout], [2, ""]);
  assert.match(stderr, /^ax: the console needs a terminal; .*ax connect.*\n$/);
});

Deno.test("neither the list of commands nor ax serve loads the console", async () => {
  for (const file of ["commands/console.ts", "commands/serve/serve.ts"]) {
    const { stdout } = await run(Deno.execPath(), ["info", "--json", `${ROOT}cli/${file}`], {
      cwd: ROOT,
    });
    type Module = { specifier: string; dependencies?: { code?: Module; isDynamic?: boolean }[] };
    const { roots, modules }: { roots: string[]; modules: Module[] } = JSON.parse(stdout);
    const loaded = new Set(roots);
    for (const specifier of loaded) {
      const { dependencies = [] } = modules.find((each) => each.specifier === specifier) ?? {};
      for (const { code, isDynamic } of dependencies) {
        if (code && !isDynamic) loaded.add(code.specifier);
      }
    }
    assert(loaded.size > 10);
    assert.deepEqual(
      [...loaded].filter((name) => /pi-tui|cli\/console\/|console\/session/.test(name)),
      [],
    );
  }
});
