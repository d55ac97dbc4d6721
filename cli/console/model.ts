import { messageOf } from "../../lib/base/errors.ts";
import { printable } from "../../lib/base/printable.ts";
import { type Connection, type Subscription, UsageError } from "../../lib/mod.ts";
import type { StationView } from "../../lib/servers/common/station_view.ts";
import type { Controls, Target } from "../../lib/servers/console/controls.ts";
import { ConnectionTab } from "./connection_tab.ts";
import { MonitorTab } from "./monitor_tab.ts";
import type { Popup } from "./popup.ts";
import type { Tab, TabContext } from "./tab.ts";
import { TableTab } from "./table_tab.ts";
import { TABLES } from "./tables.ts";
import { TextTab } from "./text_tab.ts";
import type { Theme } from "./theme.ts";
import { UnprotoTab } from "./unproto_tab.ts";

/** One for each digit. */
const MAX_CONNECTIONS = 9;
const MAX_ANSWERED = 16;
const FLASH_TIME_MS = 6000;

export interface ModelOptions extends Pick<TabContext, "controls" | "theme" | "view" | "defaults"> {
  readonly isAttached: boolean;
}

/** The console's tabs and their state, apart from drawing and key bindings. */
export class ConsoleModel implements TabContext, Disposable {
  readonly controls: Controls;
  readonly theme: Theme;
  readonly defaults: TabContext["defaults"];
  readonly isAttached: boolean;
  readonly connections: ConnectionTab[] = [];
  readonly unproto: UnprotoTab;
  readonly monitor: MonitorTab;
  /** The tabs that are always there. */
  readonly views: readonly Tab[];
  /** The addresses whose calls are taken. */
  readonly answered: Map<string, Subscription> = new Map();
  /** Resolves when the user quits. */
  readonly quit: PromiseWithResolvers<void> = Promise.withResolvers();

  view: StationView;
  current: Tab;
  popup: Popup | undefined;
  /** Whether the monitor has a pane above a conversation. */
  showsMonitor = true;
  onChange: () => void = () => {};
  #flash: { text: string; isError: boolean; until: number } | undefined;

  constructor({ controls, theme, view, defaults, isAttached }: ModelOptions) {
    this.controls = controls;
    this.theme = theme;
    this.view = view;
    this.defaults = defaults;
    this.isAttached = isAttached;
    this.unproto = new UnprotoTab(this);
    this.monitor = new MonitorTab(this);
    this.views = [this.unproto, this.monitor, ...TABLES.map((spec) => new TableTab(spec, this))];
    this.current = this.addTab();
  }

  get tabs(): Tab[] {
    return [...this.connections, ...this.views];
  }

  get flashed(): { text: string; isError: boolean } | undefined {
    return this.#flash && performance.now() < this.#flash.until ? this.#flash : undefined;
  }

  readonly changed = (): void => this.onChange();

  /** An empty message clears the last. */
  readonly flash = (message: string, isError: boolean = false): void => {
    const until = performance.now() + FLASH_TIME_MS;
    this.#flash = message === "" ? undefined : { text: printable(message), isError, until };
    this.changed();
  };

  /** Tells the user, in the tab if it has a place for that. */
  tell(message: string, isError: boolean = false, tab: Tab = this.current): void {
    if (tab instanceof TextTab && tab.below === undefined) tab.note(message, isError);
    else this.flash(message, isError);
  }

  /** Does what the user asked for, and tells them if it fails. */
  attempt(action: () => unknown): void {
    const tab = this.current;
    Promise.try(action).catch((error) => this.tell(messageOf(error), true, tab)).then(this.changed);
  }

  /** Selects the tab that is `by` places to the right, wrapping at the ends. */
  step(by: number): void {
    const { tabs } = this;
    this.current = tabs[(tabs.indexOf(this.current) + by + tabs.length) % tabs.length];
  }

  addTab(): ConnectionTab {
    if (this.connections.length >= MAX_CONNECTIONS) {
      throw new UsageError(`there are ${MAX_CONNECTIONS} connection tabs already; close one`);
    }
    const tab = new ConnectionTab(this);
    this.connections.push(tab);
    return tab;
  }

  closeTab(): void {
    const tab = this.current;
    if (!(tab instanceof ConnectionTab)) throw new UsageError("only a connection's tab closes");
    if (tab.state !== "idle") throw new UsageError("this tab is in use: hang up first, with F8");
    const index = this.connections.indexOf(tab);
    this.connections.splice(index, 1);
    tab.capture.close();
    this.current = this.connections[Math.max(0, index - 1)] ?? this.addTab();
  }

  /** Calls from this tab if it is free, and else from another. */
  dial(target: Target): void {
    const free = this.connections.filter(({ state }) => state === "idle");
    const tab = free.find((each) => each === this.current) ?? free[0] ?? this.addTab();
    this.current = tab;
    tab.dial(target);
  }

  async answer(call: string): Promise<void> {
    if (this.answered.has(call)) return;
    if (this.answered.size >= MAX_ANSWERED) throw new UsageError("too many addresses are answered");
    this.answered.set(call, await this.controls.answer(call, (caller) => this.#take(caller)));
  }

  [Symbol.dispose](): void {
    for (const each of this.answered.values()) each.close();
    for (const tab of this.connections) tab.abort();
    for (const tab of this.tabs) tab.capture?.close();
  }

  /** Avoids the current tab, where a half-typed command would be sent to the caller. */
  #take(caller: Connection): void {
    let tab = this.connections.find((each) => each.state === "idle" && each !== this.current);
    if (!tab && this.connections.length >= MAX_CONNECTIONS) {
      this.flash(`${caller.remote} called, and no tab was free`, true);
      return caller.abort();
    }
    (tab ??= this.addTab()).take(caller);
    this.flash(`${caller.remote} has connected, in tab ${this.connections.indexOf(tab) + 1}`);
  }
}
