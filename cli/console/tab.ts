import type { Controls } from "../../lib/servers/console/controls.ts";
import type { StationView } from "../../lib/servers/common/station_view.ts";
import type { CharsetName } from "../terminal/charsets.ts";
import type { Theme } from "./theme.ts";

/** What every tab may use. */
export interface TabContext {
  readonly controls: Controls;
  readonly theme: Theme;
  readonly view: StationView;
  /** What a new tab starts with. */
  readonly defaults: { readonly call?: string; readonly charset: CharsetName };
  /** Asks for the screen to be drawn again. */
  changed(): void;
  /** Shows a message at the bottom of the screen for a while. */
  flash(message: string, isError?: boolean): void;
}

/** A file that a tab's content is added to. */
export interface Capture {
  readonly path: string | undefined;
  open(path: string): void | Promise<void>;
  close(): void;
}

/** One page of the console. */
export interface Tab {
  readonly title: string;
  /** Painted text for the two ends of the rule above it. */
  readonly heading: readonly [string, string?];
  /** What an empty input line suggests. */
  readonly hint: string;
  /** How many lines are below the window, while it is scrolled back. */
  readonly below?: number;
  readonly capture?: Capture;
  /** Whether a typed line goes on the air, and is not a command. */
  readonly sendsText?: boolean;
  /** Set when text arrives, and cleared when the tab is shown. */
  unread?: boolean;
  rows(width: number, height: number): string[];
  /** By rows, back if they are negative. Infinity is the end. */
  scroll(by: number): void;
  clear?(): void;
}
