import { toBytes } from "../../base/bytes.ts";
import { ConnectionError } from "../../ax25/connection/carrier.ts";
import type { Connection } from "../../ax25/connection/connection.ts";
import { AxError, messageOf, UsageError } from "../../base/errors.ts";
import { counted } from "../../base/format.ts";
import type { AppContext } from "../../station/station.ts";
import type { MailExpiry } from "./expiry.ts";
import { isAbort, readText, RefusedText } from "./input.ts";
import type { Draft, Listing, MailStore, Message } from "./store.ts";
import { LIST_HEADING, listLine, messageText } from "./text.ts";
import { excerpt } from "../../station/apps/plain_text.ts";
import type { Checked, MAILBOX_SETTINGS } from "../common/app_settings.ts";

const MAX_SUBJECT_LENGTH = 80;
const USUAL_LISTING = 20;
/** The most bytes in one listing: about two and a half minutes at 1200 bit/s. */
const MAX_LISTING = 16 * 1024;
const LIST_COMMANDS: Readonly<Record<Listing, string>> = { all: "L", mine: "LM", bulletins: "LB" };

/** What the callers of one mailbox share. */
export interface Mailbox {
  readonly store: MailStore;
  /** Present if mail expires. */
  readonly expiry: MailExpiry | undefined;
  readonly settings: Checked<typeof MAILBOX_SETTINGS>;
  readonly context: AppContext;
}

/** One caller's visit to the mailbox. What a method returns is its answer. */
export class MailSession {
  readonly #box: Mailbox;
  readonly #caller: Connection;
  readonly #user: string;
  /** Whether the latest command got as far as asking for a message. */
  #tookMessage = false;
  #refusedText: RefusedText | undefined;
  /** Whether the latest line was discarded in silence, and so gets no prompt. */
  isSilent = false;

  constructor(box: Mailbox, caller: Connection) {
    this.#box = box;
    this.#caller = caller;
    // A guest's name is unproven, so it is given one that no mail is from or to.
    this.#user = caller.guest ? "(guest)" : caller.remote.call;
  }

  greet(): string {
    const { store, expiry, settings: { greeting } } = this.#box;
    if (expiry) this.#tidy(() => expiry.expire());
    const welcome = greeting?.trimEnd() ??
      `Hello ${this.#caller.remote.call}, this is the mailbox of ${this.#caller.local}.`;
    const unread = counted(store.countUnread(this.#user), "new message");
    return `${welcome}\nYou have ${unread}. Type ? for help.`;
  }

  list(
    listing: Listing,
    count: number = USUAL_LISTING,
    from?: number,
  ): string {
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
    if (!this.#caller.guest) this.#tidy(() => this.#box.store.markSeen(this.#user, id));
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

  /** Tells the caller of a file that cannot be read, and throws any other error. */
  async failed(error: unknown): Promise<void> {
    if (!(error instanceof AxError) || error instanceof ConnectionError) throw error;
    this.#box.context.log(`a command of ${this.#user} failed: ${error.message}`);
    await this.#caller.writeLine("The mailbox cannot do that now; try again later.");
  }

  /** Runs a command that a message follows, and discards that message if it is refused. */
  async expectMessage(run: () => Promise<void>): Promise<void> {
    this.#tookMessage = false;
    await run();
    if (this.#tookMessage) return;
    this.#refusedText = new RefusedText(this.#caller);
    await this.#caller.writeLine("Any text is ignored. Type /EX to return to the commands.");
  }

  /** Discards a line if it belongs to a refused message, and tells whether it did. */
  async discards(line: string, isSendCommand: boolean): Promise<boolean> {
    if (this.#refusedText?.isAbandonedBy(line, isSendCommand)) this.#refusedText = undefined;
    if (!this.#refusedText) return false;
    const { ended, answer } = this.#refusedText.discard(line);
    if (ended) this.#refusedText = undefined;
    this.isSilent = answer === undefined;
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
    this.#tookMessage = true;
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

  /** The answer is the same for another's mail as for none. */
  #find(id: number): Message {
    const message = this.#box.store.find(this.#user, id);
    if (message) return message;
    throw new UsageError(`There is no message ${id} for you.`);
  }

  /** Mail can still be read while the disk is full. */
  #tidy(change: () => void): void {
    try {
      change();
    } catch (error) {
      this.#box.context.log(messageOf(error));
    }
  }
}
