import { printable } from "../../lib/base/printable.ts";
import { counted } from "../../lib/base/format.ts";
import { capture, runCommand } from "./commands.ts";
import { ConnectionTab } from "./connection_tab.ts";
import type { Desk } from "./desk.ts";
import { helpPopup } from "./help.ts";
import { KINDS } from "./monitor_filter.ts";
import { Checklist } from "./popup.ts";
import { Prompt } from "./prompt.ts";
import type { Tab } from "./tab.ts";
import { TableTab } from "./table_tab.ts";
import { TextTab } from "./text_tab.ts";

const QUIT_KEYS = ["f10", "ctrl+c", "alt+x"];
const DIRECTIONS = ["heard", "sent"];

/** What each key and each typed line does. */
export class Keyboard {
  /** How many rows PgUp and PgDn move. */
  page = 1;

  readonly #desk: Desk;
  readonly #over: AbortSignal;
  readonly #prompts = new WeakMap<Tab, Prompt>();
  #askedToQuit = false;

  constructor(desk: Desk, over: AbortSignal) {
    this.#desk = desk;
    this.#over = over;
  }

  get prompt(): Prompt {
    const { current: tab, changed } = this.#desk;
    const events = {
      line: (line: string): void => this.#desk.attempt(() => this.#enter(tab, line)),
      end: (): void => this.press("f8"),
      interrupt: (): void => {},
    };
    const prompt = this.#prompts.get(tab) ?? new Prompt(events, changed, this.#over);
    this.#prompts.set(tab, prompt);
    return prompt;
  }

  /** Takes a key by its name, and the characters that it sent, for the input line. */
  press(key: string, typed: string = ""): void {
    const desk = this.#desk;
    const again = this.#askedToQuit && !!desk.flashed;
    this.#askedToQuit = false;
    desk.flash("");
    if (QUIT_KEYS.includes(key)) return this.#quit(again);
    if (desk.popup) {
      if (!desk.popup.press(key)) desk.popup = undefined;
      return;
    }
    const action = this.#actionOf(key);
    if (action) desk.attempt(action);
    else this.prompt.type(typed);
  }

  /** Pasted text is never taken for keys, but its line ends do send. */
  paste(text: string): void {
    this.#desk.popup = undefined;
    for (const line of text.replace(/\r?\n/g, "\r").split(/(?<=\r)/)) {
      this.prompt.type(line.replace(/[^\P{Cc}\r\t]/gu, ""));
    }
  }

  #actionOf(key: string): (() => unknown) | undefined {
    const desk = this.#desk;
    const tab = desk.current;
    const scroll = (by: number) => (): void => tab.scroll(by);
    const always: Record<string, () => unknown> = {
      "tab": () => desk.step(1),
      "shift+tab": () => desk.step(-1),
      "pageUp": scroll(-this.page),
      "pageDown": scroll(this.page),
      "shift+up": scroll(-1),
      "shift+down": scroll(1),
      "escape": () => this.#backOut(),
      "f1": () => desk.popup = helpPopup(desk.theme, false),
      "f2": () => desk.showsMonitor = !desk.showsMonitor,
      "f3": () => this.#choosePorts(),
      "f4": () => this.#chooseKinds(),
      "f5": () => capture(desk, tab.capture?.path ? "" : this.#captureName()),
      "f6": () => runCommand(desk, "new"),
      "f7": () => desk.closeTab(),
      "f8": () => tab instanceof ConnectionTab && tab.hangUp(),
    };
    const onEmptyLine: Record<string, () => unknown> = {
      right: () => desk.step(1),
      left: () => desk.step(-1),
      home: scroll(-Infinity),
      end: scroll(Infinity),
      ...tab instanceof TableTab && { up: scroll(-1), down: scroll(1) },
    };
    const letter = /^alt\+(\w)$/.exec(key)?.[1];
    const wanted = letter && (desk.connections[Number(letter) - 1] ??
      desk.views.find(({ title }) => title[0].toLowerCase() === letter));
    if (wanted) return () => desk.current = wanted;
    return always[key] ?? (this.prompt.isEmpty ? onEmptyLine[key] : undefined);
  }

  #enter(tab: Tab, line: string): unknown {
    const desk = this.#desk;
    if (tab instanceof TextTab && tab.talks && !/^~(?!~)/.test(line)) {
      return tab.say(line.replace(/^~/, ""));
    }
    const command = line.replace(/^~/, "").trim();
    if (/^(\?|help)$/i.test(command)) return desk.popup = helpPopup(desk.theme, true);
    if (command !== "") return runCommand(desk, command);
    return tab instanceof TableTab && tab.target && desk.dial(tab.target);
  }

  #backOut(): void {
    const tab = this.#desk.current;
    if (tab.below !== undefined) tab.scroll(Infinity);
    else if (tab instanceof ConnectionTab && tab.state === "calling") tab.abort();
  }

  #quit(again: boolean): void {
    const desk = this.#desk;
    const links = desk.connections.filter(({ talks }) => talks).length;
    if (again || links === 0) return desk.over.resolve();
    this.#askedToQuit = true;
    desk.flash(`${counted(links, "connection")} would end: press the key again to quit`, true);
  }

  #choosePorts(): void {
    const { view, monitor, theme } = this.#desk;
    const items = view.ports.map(({ name, description = "" }) =>
      [name, printable(`${name}  ${description}`)] as const
    );
    const [hidden, refilter] = [monitor.filter.hiddenPorts, (): void => monitor.refilter()];
    this.#desk.popup = new Checklist("Monitor these ports", items, hidden, theme, refilter);
  }

  #chooseKinds(): void {
    const { monitor, theme } = this.#desk;
    const [hidden, refilter] = [monitor.filter.hiddenKinds, (): void => monitor.refilter()];
    const rivals = (name: string): string[] =>
      Object.keys(KINDS).filter((kind) => DIRECTIONS.includes(kind) === DIRECTIONS.includes(name));
    const items = Object.entries(KINDS);
    this.#desk.popup = new Checklist(
      "Monitor these frames",
      items,
      hidden,
      theme,
      refilter,
      rivals,
    );
  }

  #captureName(): string {
    const { current, monitor } = this.#desk;
    const time = new Date().toISOString().slice(0, 19).replace(/[-:]/g, "").replace("T", "-");
    const name = current.title.toLowerCase().replace(/[^\w-]/g, "_");
    return `ax-${name}-${time}.${current === monitor ? "pcapng" : "txt"}`;
  }
}
