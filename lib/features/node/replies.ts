import type { AddressLike } from "../../ax25/frame/address.ts";
import type { Station } from "../../station/station.ts";

/** The most rows of one answer, so that no command holds a slow channel for long. */
export const MAX_ROWS = 125;

/** `ALIAS:CALL`, or the callsign alone. */
export function nodeName({ alias, call }: { alias?: AddressLike; call?: AddressLike }): string {
  return alias ? `${alias}:${call}` : `${call}`;
}

export function ownName({ netrom, alias, call }: Station): string {
  return nodeName({ alias: netrom?.alias ?? alias, call });
}

/** Adds the `ALIAS:CALL}` prefix by which programs recognise a node's reply. */
export function reply(station: Station, text: string): string {
  return `${ownName(station)}} ${text}`;
}

/** Whether a line is a node's answer. To answer that in turn would keep two nodes busy for ever. */
export function isReply(line: string): boolean {
  return /^\S{1,20}\}(\s|$)/.test(line);
}

/** A title, and under it rows in columns. */
export function table(title: string, rows: readonly (readonly (string | number)[])[]): string {
  const cells = rows.slice(0, MAX_ROWS).map((row) => row.map(String));
  const width = (column: number): number =>
    Math.max(...cells.map((row) => row[column]?.length ?? 0));
  const widths = cells.reduce((a, b) => a.length < b.length ? b : a, []).map((_, i) => width(i));
  const lines = cells.map((row) =>
    row.map((cell, i) => cell.padEnd(widths[i])).join(" ").trimEnd()
  );
  const rest = rows.length > MAX_ROWS ? [`and ${rows.length - MAX_ROWS} more`] : [];
  return [title, ...lines, ...rest].join("\n");
}

/** A length of time as days, hours, minutes and seconds: `00:01:30:05`. */
export function age(milliseconds: number): string {
  const seconds = Math.max(0, milliseconds) / 1000;
  return [seconds / 86_400, seconds / 3600 % 24, seconds / 60 % 60, seconds % 60]
    .map((part) => `${Math.floor(part)}`.padStart(2, "0")).join(":");
}
