// Keeps the desk drawn on the terminal.
import { setCapabilities, TuiAltScreen } from "@earendil-works/pi-tui";
import { systemClock } from "../../lib/base/clock.ts";
import { Condition } from "../../lib/base/condition.ts";
import { AxError } from "../../lib/base/errors.ts";
import { sleep } from "../../lib/base/wait.ts";
import type { Desk } from "./desk.ts";
import { Device } from "./device.ts";
import { Keyboard } from "./keyboard.ts";
import { Layout } from "./layout.ts";

/** In milliseconds: between looks at the station, and at least between drawings of what arrives. */
const [VIEW_INTERVAL, DRAW_INTERVAL] = [500, 40];

/** Shows the desk until the user quits or the signal is aborted, and then restores the terminal. */
export async function showDesk(desk: Desk, mouse: boolean, stop: AbortSignal): Promise<void> {
  const ended = new AbortController();
  const { signal } = ended;
  const { over } = desk;
  if (stop.aborted) return;
  stop.addEventListener("abort", () => over.resolve(), { signal });
  desk.controls.lost.then(() => over.reject(new AxError("the station has stopped")));
  // Left to itself, the runtime would print the error on a screen that nobody gives back.
  const fail = (event: Event, error: unknown): void => {
    event.preventDefault();
    over.reject(error);
  };
  addEventListener("error", (event) => fail(event, event.error), { signal });
  addEventListener("unhandledrejection", (event) => fail(event, event.reason), { signal });

  const keyboard = new Keyboard(desk, signal);
  const device = new Device({
    paste: (text): void => keyboard.paste(text),
    resumed: (): void => tui.requestRender(true),
    ended: (): void => over.resolve(),
  });
  // Saying so spares the terminal the library's questions.
  setCapabilities({ images: null, trueColor: false, hyperlinks: false });
  const tui = new TuiAltScreen(device, true, undefined, { mouse, wheelScrollLines: 3 });
  const layout = new Layout(desk, keyboard, () => device.rows);
  tui.setLayoutRoot(layout);
  tui.setFocus(layout);
  tui.addInputListener((data) => void (data === "\x0c" && tui.requestRender(true)));
  try {
    tui.start();
    keepDrawn(desk, tui, device, signal).catch(over.reject);
    keepViewFresh(desk, signal).catch(over.reject);
    await over.promise;
  } finally {
    ended.abort();
    tui.stop({ preserveScreen: true });
  }
}

/** A slow terminal gets fewer pictures, and never a queue of old ones. */
async function keepDrawn(
  desk: Desk,
  tui: TuiAltScreen,
  device: Device,
  signal: AbortSignal,
): Promise<void> {
  const change = new Condition();
  let isStale = false;
  desk.onChange = (): void => {
    isStale = true;
    change.changed();
  };
  while (true) {
    await change.until(() => isStale, signal);
    isStale = false;
    tui.requestRender();
    await sleep(systemClock, DRAW_INTERVAL, signal);
    await device.drained();
  }
}

async function keepViewFresh(desk: Desk, signal: AbortSignal): Promise<void> {
  while (true) {
    desk.view = await desk.controls.view();
    desk.changed();
    await sleep(systemClock, VIEW_INTERVAL, signal);
  }
}
