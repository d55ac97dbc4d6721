import { printable } from "../../lib/base/printable.ts";
import type { Desk } from "./desk.ts";

const ON_SIM = [
  ["c N0BBS", "a mailbox"],
  ["c N0ECHO via N0DIG", "an echo, through a digipeater"],
  ["c N0NODE", "a node, with another beyond it"],
];
const ON_AIR = [["c CALL [via PATH]", "call a station or a node"]];
const MOST_APPS = 3;

/** Puts a few things to try in the first tab. */
export function welcome(desk: Desk, isSimulated: boolean): void {
  const { theme: { heading, note, faint }, view, connections: [tab] } = desk;
  const apps = view.apps.slice(0, MOST_APPS)
    .map(({ name }) => printable(name))
    .map((name) => [`c ${name}`, `use this station's ${name}, as its sysop`]);
  const tips = [
    ...isSimulated ? ON_SIM : [...ON_AIR, ...apps],
    ["Tab", "see unproto text, the monitor, heard stations and nodes"],
    ["F1", "all keys and commands"],
  ];
  const width = Math.max(...tips.map(([what]) => what.length)) + 2;
  const title = isSimulated
    ? `${heading("This channel is simulated")}, and no radio is used. Try:`
    : view.call
    ? `${heading(`${desk.isAttached ? "Attached to" : "This is"} ${view.call}`)}. Try:`
    : `${heading("Only listening")}: nothing is sent without a callsign, as from --call.`;
  const rows = tips.map(([what, help]) => `   ${note(what.padEnd(width))}${faint(help)}`);
  for (const row of ["", ` ${title}`, "", ...rows, ""]) tab.print(row);
}
