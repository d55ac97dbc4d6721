// How the mailbox shows its messages.
import { dateAndTime } from "../../base/format.ts";
import type { Header, Message } from "./store.ts";

function row(...[id, type, size, to, from, date, subject]: string[]): string {
  const people = `${to.padEnd(6)} ${from.padEnd(6)}`;
  return `${id.padStart(5)} ${type.padEnd(2)} ${size.padStart(5)} ${people} ${
    date.padEnd(10)
  } ${subject}`;
}

export const LIST_HEADING: string = row("Msg#", "TS", "Size", "To", "From", "Date", "Subject");

/** The type is P or B, as on other mailboxes, and private mail adds N until it is read, then Y. */
export function listLine(header: Header): string {
  const { id, kind, seen, size, recipient, sender, time, subject } = header;
  const type = kind === "bulletin" ? "B" : seen ? "PY" : "PN";
  return row(`${id}`, type, `${size}`, recipient, sender, utc(time).slice(0, 10), subject);
}

/** The count of lines tells a script where the text ends, whatever the text holds. */
export function messageText({ id, kind, sender, recipient, time, subject, body }: Message): string {
  const lines = body.split("\n").slice(0, -1);
  return [
    `Message: ${id}`,
    `From: ${sender}`,
    `To: ${recipient}${kind === "bulletin" ? " (bulletin)" : ""}`,
    `Date: ${utc(time)}`,
    `Subject: ${subject}`,
    `Lines: ${lines.length}`,
    "",
    ...lines,
  ].join("\n");
}

function utc(time: number): string {
  return `${dateAndTime(time).slice(0, 16)}Z`;
}
