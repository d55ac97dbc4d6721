import { ConnectionError } from "../../ax25/connection/carrier.ts";
import type { Connection } from "../../ax25/connection/connection.ts";
import { toBytes } from "../../base/bytes.ts";
import { AxError, messageOf, UsageError } from "../../base/errors.ts";
import { counted, dateAndTime } from "../../base/format.ts";
import { excerpt } from "../../station/apps/plain_text.ts";
import type { AppContext } from "../../station/station.ts";
import type { Checked } from "../../base/schema.ts";
import type { MAILBOX_SETTINGS } from "./descriptor.ts";
import type { MailExpiry } from "./expiry.ts";
import { isAbort, readText, RefusedText } from "./message_input.ts";
import type { Draft, Header, Listing, MailStore, Message } from "./store.ts";

const MAX_SUBJECT_LENGTH = 80;
const DEFAULT_LIST_COUNT = 20;
/** The most bytes in one listing: about two and a half minutes at 1200 bit/s. */
const MAX_LISTING = 16 * 1024;
const LIST_COMMANDS: Readonly<Record<Listing, string>> = { all: "L", mine: "LM", bulletins: "LB" };

/** What the callers of one mailbox share. */
interface Mailbox {
  readonly store: MailStore;
  /** Present if mail expires. */
  readonly expiry: MailExpiry | undefined;
  readonly settings: Checked<typeof MAILBOX_SETTINGS>;
  readonly context: AppContext;
}

/** One caller's session. The text that a method returns is sent to the caller. */
export class MailSession {
  readonly #box: Mailbox;
  readonly #caller: Connection;
  readonly #user: string;
  /** Whether the latest command got as far as asking for a message. */
  #askedForText = false;
  #refusedText: RefusedText | undefined;
  /** Set while lines of a refused message are being discarded without an answer. */
  suppressesPrompt = false;

  constructor(box: Mailbox, caller: Connection) {
    this.#box = box;
    this.#caller = caller;
    // A guest's callsign is not verified, so it gets a name that matches no mail.
    this.#user = caller.guest ? "(guest)" : caller.remote.call;
  }

  greet(): string {
    const { store, expiry, settings: { greeting } } = this.#box;
    if (expiry) this.#bestEffort(() => expiry.expire());
    const welcome = greeting?.trimEnd() ??
      `Hello ${this.#caller.remote.call}, this is the mailbox of ${this.#caller.local}.`;
    const unread = counted(store.countUnread(this.#user), "new message");
    return `${welcome}\nYou have ${unread}. Type ? for help.`;
  }

  list(listing: Listing, count: number = DEFAULT_LIST_COUNT, from?: number): string {
    if (count < 1) return "The count must be 1 or more.";
    const lines: string[] = [];
    let size = 0;
    for (const header of this.#box.store.list(this.#user, listing, from)) {
      const line = listLine(header);
      size += toBytes(line).length + 1;
      if (lines.length === count || size > MAX_LISTING) {
        lines.push(`There are more: type ${LIST_COMMANDS[listing]} ${count} ${header.id}`);
        break;
      }
      lines.push(line);
    }
    return lines.length === 0 ? "No messages." : [LIST_HEADING, ...lines].join("\n");
  }

  async read(id: number): Promise<void> {
    await this.#caller.writeLine(messageText(this.#find(id)));
    if (!this.#caller.guest) this.#bestEffort(() => this.#box.store.markSeen(this.#user, id));
  }

  kill(id: number): string {
    const { store, context } = this.#box;
    try {
      if (store.kill(this.#user, id, this.#caller.sysop)) return `Message ${id} killed.`;
    } catch (error) {
      context.log(`${this.#user} could not kill message ${id}: ${messageOf(error)}`);
      return "Not killed. The mailbox cannot be changed now; try again later.";
    }
    return `Only ${this.#find(id).sender} or the sysop may kill message ${id}.`;
  }

  /** Tells the caller that the database failed. Other errors are rethrown. */
  async reportFailure(error: unknown): Promise<void> {
    if (!(error instanceof AxError) || error instanceof ConnectionError) throw error;
    this.#box.context.log(`a command of ${this.#user} failed: ${error.message}`);
    await this.#caller.writeLine("The mailbox cannot do that now; try again later.");
  }

  /** Runs a send command. If it is refused, the message text that follows is discarded. */
  async expectMessage(run: () => Promise<void>): Promise<void> {
    this.#askedForText = false;
    await run();
    if (this.#askedForText) return;
    this.#refusedText = new RefusedText(this.#caller);
    await this.#caller.writeLine("Any text is ignored. Type /EX to return to the commands.");
  }

  /** Discards a line if it belongs to a refused message, and tells whether it did. */
  async discards(line: string, isSendCommand: boolean): Promise<boolean> {
    if (this.#refusedText?.isAbandonedBy(line, isSendCommand)) this.#refusedText = undefined;
    if (!this.#refusedText) return false;
    const { ended, answer } = this.#refusedText.discard(line);
    if (ended) this.#refusedText = undefined;
    this.suppressesPrompt = answer === undefined;
    if (answer) await this.#caller.writeLine(answer);
    return true;
  }

  reply(id: number): Promise<string | undefined> {
    const { sender, subject } = this.#find(id);
    return this.send("private", sender, /^re:/i.test(subject) ? subject : `Re: ${subject}`);
  }

  async send(
    kind: Draft["kind"],
    recipient: string,
    subject?: string,
  ): Promise<string | undefined> {
    const { store, expiry, settings, context } = this.#box;
    if (this.#caller.guest) return "Guests cannot send messages.";
    this.#checkRoom();
    this.#askedForText = true;
    if (subject === undefined) await this.#caller.writeLine("Subject:");
    subject ??= await this.#caller.readLine();
    if (subject === undefined) return;
    if (isAbort(subject)) return "Not saved.";
    subject = excerpt(subject.trim(), MAX_SUBJECT_LENGTH) || "(no subject)";
    const body = await readText(this.#caller, settings.size);
    if (body === undefined) return;
    try {
      const time = expiry?.date ?? context.station.clock.wallTime();
      if (expiry) store.eraseHidden(settings.messages);
      const draft = { kind, sender: this.#user, recipient, subject, body, time };
      const id = store.add(draft, () => this.#checkRoom());
      context.log(`message ${id} from ${this.#user} to ${recipient}`);
      return `Message ${id} saved.`;
    } catch (error) {
      if (error instanceof UsageError) return `Not saved. ${error.message}`;
      context.log(`a message from ${this.#user} was refused: ${messageOf(error)}`);
      return "Not saved. The mailbox cannot store mail now; try again later.";
    }
  }

  #checkRoom(): void {
    const { store, settings: { quota, messages } } = this.#box;
    if (store.countFrom(this.#user) >= quota) {
      throw new UsageError(
        `You have reached your quota of ${counted(quota, "message")}; kill one.`,
      );
    }
    if (store.countAll() >= messages) throw new UsageError("The mailbox is full; try again later.");
  }

  /** Somebody else's private mail gets the same error as a missing message. */
  #find(id: number): Message {
    const message = this.#box.store.find(this.#user, id);
    if (message) return message;
    throw new UsageError(`There is no message ${id} for you.`);
  }

  /** Logs a failed write and carries on, so that mail can be read while the disk is full. */
  #bestEffort(change: () => void): void {
    try {
      change();
    } catch (error) {
      this.#box.context.log(messageOf(error));
    }
  }
}

function listRow(...[id, type, size, to, from, date, subject]: string[]): string {
  const start = `${id.padStart(5)} ${type.padEnd(2)} ${size.padStart(5)}`;
  return `${start} ${to.padEnd(6)} ${from.padEnd(6)} ${date.padEnd(10)} ${subject}`;
}

const LIST_HEADING: string = listRow("Msg#", "TS", "Size", "To", "From", "Date", "Subject");

/** The type is P or B, as on other mailboxes, and private mail adds N until it is read, then Y. */
function listLine(header: Header): string {
  const { id, kind, seen, size, recipient, sender, time, subject } = header;
  const type = kind === "bulletin" ? "B" : seen ? "PY" : "PN";
  return listRow(`${id}`, type, `${size}`, recipient, sender, utc(time).slice(0, 10), subject);
}

/** The `Lines` header lets a script find the end of the text, whatever it contains. */
function messageText({ id, kind, sender, recipient, time, subject, body }: Message): string {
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
