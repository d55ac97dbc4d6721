import {
  type Component,
  compositeTuiLine,
  CURSOR_MARKER,
  type TuiMouseEvent,
  type TuiMouseEventResult,
  visibleWidth,
} from "@earendil-works/pi-tui";
import { type Button, keyBar, rule, statusBar, tabBar } from "./bars.ts";
import type { Desk } from "./desk.ts";
import { keyName } from "./device.ts";
import type { Keyboard } from "./keyboard.ts";
import type { Popup } from "./popup.ts";
import { fit, wrap } from "./text.ts";
import { TextTab } from "./text_tab.ts";

const SMALLEST = { width: 24, height: 7 };
/** The monitor's share of the rows, and the fewest in which it gets any. */
const [PANE_SHARE, PANE_FROM] = [0.35, 10];

/** The whole screen: tabs, the monitor's pane, the tab on show, status, input and keys. */
export class Layout implements Component {
  /** Each tab scrolls by itself. */
  readonly capturesViewportInput = true;

  readonly #desk: Desk;
  readonly #keyboard: Keyboard;
  readonly #height: () => number;
  #buttons = new Map<number, Button[]>();

  constructor(desk: Desk, keyboard: Keyboard, height: () => number) {
    this.#desk = desk;
    this.#keyboard = keyboard;
    this.#height = height;
  }

  render(width: number): string[] {
    const [desk, height] = [this.#desk, this.#height()];
    const { theme, current: tab, flashed, popup } = desk;
    if (width < SMALLEST.width || height < SMALLEST.height) return [fit("Too small", width)];
    if (tab.below === undefined) tab.unread = false;
    const [tabs, keys] = [tabBar(desk, width), keyBar(desk, width)];
    this.#buttons = new Map([[0, tabs], [height - 1, keys]]);
    const bar = (buttons: Button[]): string => fit(buttons.map(({ text }) => text).join(""), width);
    const input = (tab.talks ? theme.sent("> ") : theme.note("~ ")) +
      this.#keyboard.prompt.row(width - 2, theme.faint(fit(tab.hint, width - 3)));
    const body = this.#body(width, height - 4);
    if (flashed) {
      const paint = flashed.isError ? theme.alert : theme.selected;
      const rows = wrap(flashed.text, width - 2).slice(0, body.length - 1);
      body.splice(-rows.length, rows.length, ...rows.map((row) => paint(fit(` ${row}`, width))));
    }
    if (popup) this.#cover(body, popup, width);
    const foot = [statusBar(desk, width), popup ? input.replace(CURSOR_MARKER, "") : input];
    return [bar(tabs), ...body, ...foot, bar(keys)];
  }

  invalidate(): void {}

  handleInput(data: string): void {
    this.#keyboard.press(keyName(data), data);
  }

  handleMouse(
    { type, button, x, y, wheelDelta = 0 }: TuiMouseEvent,
  ): TuiMouseEventResult | undefined {
    const desk = this.#desk;
    if (type === "wheel") {
      if (desk.popup) desk.popup.press(wheelDelta < 0 ? "up" : "down");
      else desk.current.scroll(wheelDelta);
      return { handled: true };
    }
    if (type !== "press" || button !== "left") return undefined;
    let end = 0;
    const hit = this.#buttons.get(y)?.find(({ text }) => x < (end += visibleWidth(text)));
    if (hit?.tab) desk.current = hit.tab;
    if (hit?.key) this.#keyboard.press(hit.key);
    return hit && { handled: true };
  }

  #body(width: number, height: number): string[] {
    const { theme, current: tab, monitor, showsMonitor } = this.#desk;
    const section = (head: string, rows: string[], room: number): string[] => [
      head,
      ...Array.from({ length: room }, (_, i) => fit(rows[i] ?? "", width)),
    ];
    const room = Math.round(height * PANE_SHARE) - 1;
    const pane = showsMonitor && tab instanceof TextTab && height >= PANE_FROM
      ? section(rule(monitor.heading, theme, width), monitor.latest(room), room)
      : [];
    const left = height - pane.length - 1;
    this.#keyboard.page = Math.max(1, left - 1);
    return [...pane, ...section(rule(tab.heading, theme, width), tab.rows(width, left), left)];
  }

  #cover(body: string[], popup: Popup, width: number): void {
    const { note, heading, faint } = this.#desk.theme;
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
