// The rows of tabs, status and function keys, and the rules between the panes.
import { basename } from "node:path";
import { visibleWidth } from "@earendil-works/pi-tui";
import { printable } from "../../lib/base/printable.ts";
import { timeOfDay } from "../../lib/base/format.ts";
import type { PortView } from "../../lib/servers/common/station_view.ts";
import type { ConsoleModel } from "./model.ts";
import type { Tab } from "./tab.ts";
import { fit, spread } from "./text.ts";
import type { Theme } from "./theme.ts";

/** A part of a bar, and what a click on it stands for. */
export interface Button {
  readonly text: string;
  readonly tab?: Tab;
  readonly key?: string;
}

const FUNCTION_KEYS = [
  ["f1", "Help"],
  ["f2", "Pane"],
  ["f3", "Ports"],
  ["f4", "Frames"],
  ["f5", "Capture"],
  ["f6", "New"],
  ["f7", "Close"],
  ["f8", "Bye"],
  ["f10", "Quit"],
];

function widthOf(buttons: readonly Button[]): number {
  return buttons.reduce((sum, { text }) => sum + visibleWidth(text), 0);
}

/** Connections at the left and views at the right. Names shrink to their keys as room runs out. */
export function tabBar(model: ConsoleModel, width: number): Button[] {
  const { theme, current } = model;
  const button = (tab: Tab, key: string, rest: string, isShort: boolean): Button => {
    if (tab === current) return { tab, text: theme.selected(` ${key}${rest} `) };
    const name = isShort ? "" : rest;
    if (tab.unread) return { tab, text: theme.alert(` ${key}${name}*`) };
    return { tab, text: theme.bar(` ${theme.key(key)}${name} `) };
  };
  for (let squeeze = 0;; squeeze++) {
    const left = model.connections.map((tab, i) =>
      button(tab, `${i + 1}`, ` ${tab.title}`, squeeze > 1)
    );
    const right = model.views.map((tab) =>
      button(tab, tab.title[0], tab.title.slice(1), squeeze > 0)
    );
    const spare = width - widthOf(left) - widthOf(right);
    if (spare >= 0) return [...left, { text: theme.bar(" ".repeat(spare)) }, ...right];
    if (squeeze < 2) continue;
    const all = [...left, ...right];
    const upToCurrent = (): Button[] =>
      all.slice(0, all.findIndex(({ tab }) => tab === current) + 1);
    while (upToCurrent().length > 1 && widthOf(upToCurrent()) > width) all.shift();
    return all;
  }
}

export function keyBar({ theme }: ConsoleModel, width: number): Button[] {
  const all = FUNCTION_KEYS.map(([key, name]) => (
    { key, text: theme.bar(` ${theme.key(key.toUpperCase())} ${name} `) }
  ));
  for (const dropped of ["f7", "f2", "f5", "f3", "f4", "f6", "f8"]) {
    if (widthOf(all) > width) all.splice(all.findIndex(({ key }) => key === dropped), 1);
  }
  return [...all, { text: theme.bar(" ".repeat(Math.max(0, width - widthOf(all)))) }];
}

export function statusBar(model: ConsoleModel, width: number): string {
  const { theme, view, current, answered, isAttached } = model;
  const name = [view.alias, view.call].filter(Boolean).join(":") || "listening";
  const { below, capture } = current;
  const others = model.tabs.filter((tab) => tab !== current && tab.capture?.path).length;
  const right = [
    below !== undefined && theme.alert(` ${below} more below: End `),
    capture?.path && theme.alert(` REC ${fit(printable(basename(capture.path)), 32).trimEnd()} `),
    !capture?.path && others > 0 && "REC elsewhere",
    answered.size > 0 && width >= 60 && `answering ${[...answered.keys()].join()}`,
    `${timeOfDay(Date.now())}Z `,
  ].filter(Boolean).join(" ");
  const start = ` ${theme.key(printable(name))}${isAttached ? " attached" : ""}`;
  const left = (inFull: boolean): string =>
    [start, ...view.ports.map((port) => portStatus(port, theme, inFull))].join(" │ ");
  const room = Math.max(0, width - visibleWidth(right) - 1);
  return theme.bar(spread(fit(left(visibleWidth(left(true)) <= room), room), right, width));
}

function portStatus(port: PortView, { alert }: Theme, inFull: boolean): string {
  const name = printable(port.name);
  if (port.state !== "up") return alert(` ${name} ${port.state} `);
  const counts = inFull ? ` rx ${port.received.frames} tx ${port.sent.frames}` : "";
  return name + counts + (port.backlog > 0 ? ` ${alert(" TX ")}` : "");
}

/** A line across the screen, with a text near each end. */
export function rule([left, right]: Tab["heading"], { border }: Theme, width: number): string {
  const start = `${border("─")} ${left} `;
  const end = right ? ` ${right} ${border("─")}` : "";
  const spare = width - visibleWidth(start);
  if (spare <= visibleWidth(end)) return fit(start + border("─".repeat(Math.max(0, spare))), width);
  return start + border("─".repeat(spare - visibleWidth(end))) + end;
}
