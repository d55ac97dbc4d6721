import { counted } from "../../lib/base/format.ts";
import { printable } from "../../lib/base/printable.ts";
import { capture, COMMANDS, runCommand } from "./commands.ts";
import { ConnectionTab } from "./connection_tab.ts";
import type { ConsoleModel } from "./model.ts";
import { KINDS } from "./monitor_filter.ts";
import { Checklist, Pages, type Popup } from "./popup.ts";
import { Prompt } from "./prompt.ts";
import type { Tab } from "./tab.ts";
import { TableTab } from "./table_tab.ts";
import { wrap } from "./text.ts";
import { TextTab } from "./text_tab.ts";
import type { Theme } from "./theme.ts";

const QUIT_KEYS = ["f10", "ctrl+c", "alt+x"];
const DIRECTIONS = ["heard", "sent"];

/** What each key and each typed line does. */
export class Keyboard {
  /** How many rows PgUp and PgDn move. */
  page = 1;

  readonly #model: ConsoleModel;
  readonly #ended: AbortSignal;
  readonly #prompts = new WeakMap<Tab, Prompt>();
  #askedToQuit = false;

  constructor(model: ConsoleModel, ended: AbortSignal) {
    this.#model = model;
    this.#ended = ended;
  }

  get prompt(): Prompt {
    const { current: tab, changed } = this.#model;
    const events = {
      line: (line: string): void => this.#model.attempt(() => this.#enter(tab, line)),
      end: (): void => this.press("f8"),
      interrupt: (): void => {},
    };
    const prompt = this.#prompts.get(tab) ?? new Prompt(events, changed, this.#ended);
    this.#prompts.set(tab, prompt);
    return prompt;
  }

  /** Takes a key by its name, and the characters that it sent, for the input line. */
  press(key: string, typed: string = ""): void {
    const model = this.#model;
    const again = this.#askedToQuit && !!model.flashed;
    this.#askedToQuit = false;
    model.flash("");
    if (QUIT_KEYS.includes(key)) return this.#quit(again);
    if (model.popup) {
      if (!model.popup.press(key)) model.popup = undefined;
      return;
    }
    const action = this.#actionOf(key);
    if (action) model.attempt(action);
    else this.prompt.type(typed);
  }

  /** Pasted text is never taken for keys, but its line ends do send. */
  paste(text: string): void {
    this.#model.popup = undefined;
    for (const line of text.replace(/\r?\n/g, "\r").split(/(?<=\r)/)) {
      this.prompt.type(line.replace(/[^\P{Cc}\r\t]/gu, ""));
    }
  }

  #actionOf(key: string): (() => unknown) | undefined {
    const model = this.#model;
    const tab = model.current;
    const scroll = (by: number) => (): void => tab.scroll(by);
    const always: Record<string, () => unknown> = {
      "tab": () => model.step(1),
      "shift+tab": () => model.step(-1),
      "pageUp": scroll(-this.page),
      "pageDown": scroll(this.page),
      "shift+up": scroll(-1),
      "shift+down": scroll(1),
      "escape": () => this.#cancel(),
      "f1": () => model.popup = helpPopup(model.theme, false),
      "f2": () => model.showsMonitor = !model.showsMonitor,
      "f3": () => this.#choosePorts(),
      "f4": () => this.#chooseKinds(),
      "f5": () => capture(model, tab.capture?.path ? "" : this.#captureName()),
      "f6": () => runCommand(model, "new"),
      "f7": () => model.closeTab(),
      "f8": () => tab instanceof ConnectionTab && tab.hangUp(),
    };
    const onEmptyLine: Record<string, () => unknown> = {
      right: () => model.step(1),
      left: () => model.step(-1),
      home: scroll(-Infinity),
      end: scroll(Infinity),
      ...tab instanceof TableTab && { up: scroll(-1), down: scroll(1) },
    };
    const letter = /^alt\+(\w)$/.exec(key)?.[1];
    const wanted = letter && (model.connections[Number(letter) - 1] ??
      model.views.find(({ title }) => title[0].toLowerCase() === letter));
    if (wanted) return () => model.current = wanted;
    return always[key] ?? (this.prompt.isEmpty ? onEmptyLine[key] : undefined);
  }

  #enter(tab: Tab, line: string): unknown {
    const model = this.#model;
    if (tab instanceof TextTab && tab.sendsText && !/^~(?!~)/.test(line)) {
      return tab.say(line.replace(/^~/, ""));
    }
    const command = line.replace(/^~/, "").trim();
    if (/^(\?|help)$/i.test(command)) return model.popup = helpPopup(model.theme, true);
    if (command !== "") return runCommand(model, command);
    return tab instanceof TableTab && tab.target && model.dial(tab.target);
  }

  #cancel(): void {
    const tab = this.#model.current;
    if (tab.below !== undefined) tab.scroll(Infinity);
    else if (tab instanceof ConnectionTab && tab.state === "calling") tab.abort();
  }

  #quit(again: boolean): void {
    const model = this.#model;
    const links = model.connections.filter(({ sendsText }) => sendsText).length;
    if (again || links === 0) return model.quit.resolve();
    this.#askedToQuit = true;
    model.flash(`${counted(links, "connection")} would end: press the key again to quit`, true);
  }

  #choosePorts(): void {
    const { view, monitor, theme } = this.#model;
    const items = view.ports.map(({ name, description = "" }) =>
      [name, printable(`${name}  ${description}`)] as const
    );
    const [hidden, refilter] = [monitor.filter.hiddenPorts, (): void => monitor.refilter()];
    this.#model.popup = new Checklist("Monitor these ports", items, hidden, theme, refilter);
  }

  #chooseKinds(): void {
    const { monitor, theme } = this.#model;
    const [hidden, refilter] = [monitor.filter.hiddenKinds, (): void => monitor.refilter()];
    const groupOf = (name: string): string[] =>
      Object.keys(KINDS).filter((kind) => DIRECTIONS.includes(kind) === DIRECTIONS.includes(name));
    const items = Object.entries(KINDS);
    this.#model.popup = new Checklist(
      "Monitor these frames",
      items,
      hidden,
      theme,
      refilter,
      groupOf,
    );
  }

  #captureName(): string {
    const { current, monitor } = this.#model;
    const time = new Date().toISOString().slice(0, 19).replace(/[-:]/g, "").replace("T", "-");
    const name = current.title.toLowerCase().replace(/[^\w-]/g, "_");
    return `ax-${name}-${time}.${current === monitor ? "pcapng" : "txt"}`;
  }
}

const KEYS = [
  ["Tab, Shift-Tab", "next and previous tab; so do Right and Left"],
  ["Alt-1 to Alt-9", "go to a connection"],
  ["Alt-letter", "go to the view that starts with that letter"],
  ["PgUp, PgDn", "scroll; Shift-Up and Shift-Down go by the row"],
  ["Home, End", "on an empty line: to the start, and back to now"],
  ["Up, Down", "earlier lines; in a table, choose a row"],
  ["F2", "show or hide the monitor's pane"],
  ["F3, F4", "choose the monitor's ports, and its protocols"],
  ["F5", "start or stop capturing this tab to a file"],
  ["F6, F7", "open a tab, close this tab"],
  ["F8, Ctrl-D", "hang up"],
  ["Esc", "stop scrolling, or stop calling"],
  ["F10, Ctrl-C", "quit"],
  ["Mouse", "click a tab or a key, scroll, drag to copy"],
];

/** The keys and then the commands, or the commands first. */
function helpPopup({ heading, note, faint }: Theme, commandsFirst: boolean): Popup {
  return new Pages("Help", 76, (width) => {
    const indent = width < 60 ? 2 : 20;
    const entry = (name: string, rest: string, help: string): string[] => {
      const room = indent - name.length - rest.length;
      const start = note(name) + faint(rest);
      const words = wrap(help, width - indent).map((row) => " ".repeat(indent) + row);
      if (room < 1) return [start, ...words];
      return [start + words[0].slice(indent - room), ...words.slice(1)];
    };
    const keys = [heading("Keys"), ...KEYS.flatMap(([name, help]) => entry(name, "", help))];
    const commands = [
      heading("Commands") + faint("  Where a line would be sent, put ~ first; ~~ sends a ~."),
      ...[...COMMANDS].flatMap(([name, { takes, help }]) => entry(name, ` ${takes ?? ""}`, help)),
    ];
    return commandsFirst ? [...commands, "", ...keys] : [...keys, "", ...commands];
  });
}
