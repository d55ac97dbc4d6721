import { existsSync } from "node:fs";
import { type BrowserContextOptions, chromium } from "playwright-core";

export const PHONE = { viewport: { width: 360, height: 740 }, deviceScaleFactor: 2 };

/** Debian's Chromium, without a window. Use it in `testWith({ programs: ["chromium"] }, ...)`. */
export async function startChromium() {
  const browser = await chromium.launch({
    executablePath: Deno.env.get("PATH")?.split(":").map((folder) => `${folder}/chromium`).find(
      existsSync,
    ),
    // It can reach nothing but this machine.
    args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"],
  });
  return {
    /** Loads a page, and gathers what it requests and all that goes wrong in it. */
    async open(url: string, options: BrowserContextOptions = {}) {
      const page = await browser.newPage({ viewport: { width: 1200, height: 800 }, ...options });
      const requests: string[] = [];
      /** Exceptions, dialogs, and errors on the console, such as breaches of the page's policy. */
      const problems: string[] = [];
      page.on("request", (request) => requests.push(request.url()));
      page.on("pageerror", ({ message }) => problems.push(message));
      page.on("console", (line) => line.type() === "error" && problems.push(line.text()));
      page.on("dialog", (dialog) => {
        problems.push(`dialog: ${dialog.message()}`);
        return dialog.dismiss();
      });
      await page.goto(url);
      return { page, requests, problems };
    },
    [Symbol.asyncDispose]: () => browser.close(),
  };
}
