// Draws the console on the terminal.
import { setCapabilities, TuiAltScreen } from "@earendil-works/pi-tui";
import { systemClock } from "../../lib/base/clock.ts";
import { Condition } from "../../lib/base/condition.ts";
import { sleep } from "../../lib/base/wait.ts";
import { AxError } from "../../lib/mod.ts";
import { Device } from "./device.ts";
import { Keyboard } from "./keyboard.ts";
import { Layout } from "./layout.ts";
import type { ConsoleModel } from "./model.ts";

const VIEW_INTERVAL_MS = 500;
const DRAW_INTERVAL_MS = 40;

/** Shows the console until the user quits or the signal is aborted, and then restores the terminal. */
export async function showConsole(
  model: ConsoleModel,
  mouse: boolean,
  stop: AbortSignal,
): Promise<void> {
  const ended = new AbortController();
  const { signal } = ended;
  const { quit } = model;
  if (stop.aborted) return;
  stop.addEventListener("abort", () => quit.resolve(), { signal });
  model.controls.lost.then(() => quit.reject(new AxError("the station has stopped")));
  // Deno would print the error on the alternate screen, and exit without restoring the terminal.
  const fail = (event: Event, error: unknown): void => {
    event.preventDefault();
    quit.reject(error);
  };
  addEventListener("error", (event) => fail(event, event.error), { signal });
  addEventListener("unhandledrejection", (event) => fail(event, event.reason), { signal });

  const keyboard = new Keyboard(model, signal);
  const device = new Device({
    paste: (text): void => keyboard.paste(text),
    resumed: (): void => tui.requestRender(true),
    ended: (): void => quit.resolve(),
  });
  // This stops pi-tui from querying the terminal.
  setCapabilities({ images: null, trueColor: false, hyperlinks: false });
  const tui = new TuiAltScreen(device, true, undefined, { mouse, wheelScrollLines: 3 });
  const layout = new Layout(model, keyboard, () => device.rows);
  tui.setLayoutRoot(layout);
  tui.setFocus(layout);
  tui.addInputListener((data) => void (data === "\x0c" && tui.requestRender(true)));
  try {
    tui.start();
    keepDrawn(model, tui, device, signal).catch(quit.reject);
    keepViewFresh(model, signal).catch(quit.reject);
    await quit.promise;
  } finally {
    ended.abort();
    tui.stop({ preserveScreen: true });
  }
}

/** Redraws after changes. A slow terminal skips redraws instead of queueing them. */
async function keepDrawn(
  model: ConsoleModel,
  tui: TuiAltScreen,
  device: Device,
  signal: AbortSignal,
): Promise<void> {
  const change = new Condition();
  let isStale = false;
  model.onChange = (): void => {
    isStale = true;
    change.changed();
  };
  while (true) {
    await change.until(() => isStale, signal);
    isStale = false;
    tui.requestRender();
    await sleep(systemClock, DRAW_INTERVAL_MS, signal);
    await device.drained();
  }
}

async function keepViewFresh(model: ConsoleModel, signal: AbortSignal): Promise<void> {
  while (true) {
    model.view = await model.controls.view();
    model.changed();
    await sleep(systemClock, VIEW_INTERVAL_MS, signal);
  }
}
