import { COMMANDS } from "./commands.ts";
import { Pages, type Popup } from "./popup.ts";
import { wrap } from "./text.ts";
import type { Theme } from "./theme.ts";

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
export function helpPopup({ heading, note, faint }: Theme, commandsFirst: boolean): Popup {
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
