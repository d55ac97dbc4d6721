import assert from "node:assert/strict";
import { PHONE, startChromium } from "../../support/chromium.ts";
import { ROOT, run } from "../../support/command.ts";
import { testWith } from "../../support/needs.ts";
import { until } from "../../support/until.ts";
import { conversation, dashboard, TOKEN, ui } from "./rig.ts";

const SCRIPT = "<script>alert(1)</script>";
const IMAGE = `"><img src=x onerror=alert(2)>`;

Deno.test("the page's scripts pass the type check, as a browser's", async () => {
  const [config, main] = ["tests/servers/http/page_types.json", "lib/servers/http/page/main.js"];
  const { code, stderr } = await run(Deno.execPath(), ["check", "-c", config, main], { cwd: ROOT });
  assert.equal(code, 0, stderr);
});

testWith({ programs: ["chromium"] }, "the dashboard works in Chromium", async (t) => {
  await using site = await dashboard(`0?token=${TOKEN}`);
  await using browser = await startChromium();
  const { url, hear } = site;
  await hear(
    ui("N0EVIL", `!4903.50N/07201.75W>${SCRIPT}${IMAGE}`),
    ui("N0EVIL", `;<script> *180315z4900.00N/07200.00W-${IMAGE}`),
    ...conversation(SCRIPT),
  );
  const { page, requests, problems } = await browser.open(`${url}/#token=${TOKEN}`);
  const rows = page.locator("#frames button");
  const hasRows = (count: number) => until(async () => await rows.count() === count);
  const shows = (where: string, text: string) =>
    page.locator(where, { hasText: text }).first().waitFor();
  const choose = (tab: string) => page.locator("nav a", { hasText: tab }).click();

  await t.step("text from the air is shown as text in every view", async () => {
    const isText = async (where: string, text: string) => {
      await shows(where, text);
      assert.equal(await page.locator("main :is(script, img)").count(), 0);
    };
    await isText("#frames .summary", SCRIPT + IMAGE);
    await rows.last().click();
    await isText("#detail dd", SCRIPT + IMAGE);
    await shows("#detail pre", "0000  82 a0 a4 a6");
    await choose("Heard");
    await isText("td", SCRIPT + IMAGE);
    await page.locator(".mark text", { hasText: "<script>" }).click();
    await isText("figcaption", "Around <script>");
    await choose("Links");
    await page.getByRole("link", { name: "N0HAM > N0BBS" }).click();
    await isText(".ax-ladder text", SCRIPT);
    await choose("Ports");
    await shows(".counters div", "Frames heard6");
    await choose("Nodes");
    await shows("#view", "runs no NET/ROM");
    assert.deepEqual(problems, []);
  });

  await t.step("it asks only its own server, and the token is in no address", () => {
    assert.deepEqual(requests.filter((each) => !each.startsWith(url) || each.includes(TOKEN)), []);
    assert(!page.url().includes(TOKEN));
  });

  await t.step("frames come live, and wait while the list is paused", async () => {
    await choose("Live");
    await hear(ui("N0HAM", ">one"));
    await hasRows(7);
    await page.click("#pause");
    await hear(ui("N0HAM", ">two"));
    await shows("#pause", "Resume (1)");
    assert.equal(await rows.count(), 7);
    await page.click("#pause");
    await hasRows(8);
    assert.match(await rows.first().textContent() ?? "", /two/);
  });

  await t.step("a filter picks frames, and a mistake in it is marked", async () => {
    await page.fill("#filter", "type UI and scr N0HAM");
    await shows("#mistake", "column 13");
    assert.equal(await page.innerText("#mistake mark"), "scr");
    await page.fill("#filter", "type UI and src N0HAM");
    await hasRows(2);
    assert(await page.isHidden("#mistake"));
    await page.reload();
    await hasRows(2);
  });

  await t.step("the list keeps only the latest frames", async () => {
    await hear(...Array.from({ length: 500 }, (_, i) => ui("N0HAM", `>number ${i}`)));
    await until(async () => /number 499/.test(await rows.first().textContent() ?? ""));
    assert.equal(await rows.count(), 300);
  });

  await t.step("a phone in dark mode is asked for the token, and all fits on it", async () => {
    const { page } = await browser.open(url, { ...PHONE, colorScheme: "dark" });
    const enter = (token: string) =>
      page.fill("#token", token).then(() => page.keyboard.press("Enter"));
    await enter("wrong");
    await page.getByText("That token is wrong.").waitFor();
    await enter(TOKEN);
    await page.locator("#frames button").first().waitFor();
    const background = await page.evaluate("getComputedStyle(document.body).backgroundColor");
    assert.match(`${background}`, /^rgb\(\d\d, \d\d, \d\d\)$/);
    const views = {
      ports: ".ax-occupancy",
      heard: ".plot",
      "links?id=1": ".ax-ladder",
      live: ".tiles",
    };
    for (const [hash, sign] of Object.entries(views)) {
      await page.goto(`${url}/#${hash}`);
      await page.locator(sign).waitFor();
      assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 360, hash);
    }
    await page.close();
  });

  await t.step("it says so when ax has gone", async () => {
    site.running.kill();
    await shows("#status", "offline");
  });
});
