import {
  type Component,
  compositeTuiLine,
  CURSOR_MARKER,
  type TuiMouseEvent,
  type TuiMouseEventResult,
  visibleWidth,
} from "@earendil-works/pi-tui";
import { type Button, keyBar, rule, statusBar, tabBar } from "./bars.ts";
import type { ConsoleModel } from "./model.ts";
import { keyName } from "./device.ts";
import type { Keyboard } from "./keyboard.ts";
import type { Popup } from "./popup.ts";
import { fit, wrap } from "./text.ts";
import { TextTab } from "./text_tab.ts";

const MIN_SIZE = { width: 24, height: 7 };
const MONITOR_SHARE = 0.35;
const MIN_ROWS_FOR_MONITOR = 10;

/** The whole screen: tabs, the monitor's pane, the current tab, status, input and keys. */
export class Layout implements Component {
  /** Each tab scrolls by itself. */
  readonly capturesViewportInput = true;

  readonly #model: ConsoleModel;
  readonly #keyboard: Keyboard;
  readonly #height: () => number;
  #buttons = new Map<number, Button[]>();

  constructor(model: ConsoleModel, keyboard: Keyboard, height: () => number) {
    this.#model = model;
    this.#keyboard = keyboard;
    this.#height = height;
  }

  render(width: number): string[] {
    const [model, height] = [this.#model, this.#height()];
    const { theme, current: tab, flashed, popup } = model;
    if (width < MIN_SIZE.width || height < MIN_SIZE.height) return [fit("Too small", width)];
    if (tab.below === undefined) tab.unread = false;
    const [tabs, keys] = [tabBar(model, width), keyBar(model, width)];
    this.#buttons = new Map([[0, tabs], [height - 1, keys]]);
    const bar = (buttons: Button[]): string => fit(buttons.map(({ text }) => text).join(""), width);
    const input = (tab.sendsText ? theme.sent("> ") : theme.note("~ ")) +
      this.#keyboard.prompt.row(width - 2, theme.faint(fit(tab.hint, width - 3)));
    const body = this.#body(width, height - 4);
    if (flashed) {
      const paint = flashed.isError ? theme.alert : theme.selected;
      const rows = wrap(flashed.text, width - 2).slice(0, body.length - 1);
      body.splice(-rows.length, rows.length, ...rows.map((row) => paint(fit(` ${row}`, width))));
    }
    if (popup) this.#drawPopup(body, popup, width);
    const footer = [statusBar(model, width), popup ? input.replace(CURSOR_MARKER, "") : input];
    return [bar(tabs), ...body, ...footer, bar(keys)];
  }

  invalidate(): void {}

  handleInput(data: string): void {
    this.#keyboard.press(keyName(data), data);
  }

  handleMouse(
    { type, button, x, y, wheelDelta = 0 }: TuiMouseEvent,
  ): TuiMouseEventResult | undefined {
    const model = this.#model;
    if (type === "wheel") {
      if (model.popup) model.popup.press(wheelDelta < 0 ? "up" : "down");
      else model.current.scroll(wheelDelta);
      return { handled: true };
    }
    if (type !== "press" || button !== "left") return undefined;
    let end = 0;
    const hit = this.#buttons.get(y)?.find(({ text }) => x < (end += visibleWidth(text)));
    if (hit?.tab) model.current = hit.tab;
    if (hit?.key) this.#keyboard.press(hit.key);
    return hit && { handled: true };
  }

  #body(width: number, height: number): string[] {
    const { theme, current: tab, monitor, showsMonitor } = this.#model;
    const section = (head: string, rows: string[], room: number): string[] => [
      head,
      ...Array.from({ length: room }, (_, i) => fit(rows[i] ?? "", width)),
    ];
    const room = Math.round(height * MONITOR_SHARE) - 1;
    const pane = showsMonitor && tab instanceof TextTab && height >= MIN_ROWS_FOR_MONITOR
      ? section(rule(monitor.heading, theme, width), monitor.latest(room), room)
      : [];
    const left = height - pane.length - 1;
    this.#keyboard.page = Math.max(1, left - 1);
    return [...pane, ...section(rule(tab.heading, theme, width), tab.rows(width, left), left)];
  }

  #drawPopup(body: string[], popup: Popup, width: number): void {
    const { note, heading, faint } = this.#model.theme;
    const inner = Math.min(popup.width, width - 4);
    const edge = (left: string, label: string, right: string): string => {
      const text = ` ${fit(label, Math.min(inner - 2, visibleWidth(label)))} `;
      return note(`${left}─`) + text +
        note(`${"─".repeat(inner + 1 - visibleWidth(text))}${right}`);
    };
    const box = [
      edge("┌", heading(popup.title), "┐"),
      ...popup.rows(inner, body.length - 2).map((row) =>
        `${note("│")} ${fit(row, inner)} ${note("│")}`
      ),
      edge("└", faint(popup.footer), "┘"),
    ];
    const [top, left] = [(body.length - box.length) >> 1, (width - inner - 4) >> 1];
    for (const [i, row] of box.entries()) {
      body[top + i] = compositeTuiLine(body[top + i], row, left, inner + 4, width);
    }
  }
}
