import { toBytes } from "../core/bytes.ts";
import type { Connection } from "../core/connection.ts";
import { messageOf, UsageError } from "../core/errors.ts";
import { counted } from "../core/words.ts";
import type { AppContext } from "../station/station.ts";
import type { MailClock } from "./mail_clock.ts";
import type { Draft, Listing, MailStore, Message } from "./mail_store.ts";
import { LIST_HEADING, listLine, messageText } from "./mail_text.ts";
import { excerpt, plainText } from "./plain_text.ts";
import type { Checked, MAILBOX_SETTINGS } from "./settings.ts";

const MAX_SUBJECT_LENGTH = 80;
const USUAL_LISTING = 20;
const CTRL_Z = "\x1a";

/** What the callers of one mailbox share. */
export interface Mailbox {
  readonly store: MailStore;
  /** Present if mail expires. */
  readonly expiry: MailClock | undefined;
  readonly settings: Checked<typeof MAILBOX_SETTINGS>;
  readonly context: AppContext;
}

/** One caller's visit to the mailbox. What a method returns is its answer. */
export class MailSession {
  readonly #box: Mailbox;
  readonly #caller: Connection;
  readonly #user: string;

  constructor(box: Mailbox, caller: Connection) {
    this.#box = box;
    this.#caller = caller;
    // A guest's name is unproven, so it is given one that no mail is from or to.
    this.#user = caller.guest ? "(guest)" : caller.remote.call;
  }

  greet(): string {
    const { store, expiry, settings: { greeting, keep } } = this.#box;
    if (expiry) this.#tidy(() => store.removeBefore(expiry.earliest - keep));
    const welcome = greeting?.trimEnd() ??
      `Hello ${this.#caller.remote.call}, this is the mailbox of ${this.#caller.local}.`;
    const unread = counted(store.countUnread(this.#user), "new message");
    return `${welcome}\nYou have ${unread}. Type ? for help.`;
  }

  async list(listing: Listing, count: number = USUAL_LISTING): Promise<string | undefined> {
    if (count < 1) return "The count must be 1 or more.";
    let shown = 0;
    for (const header of this.#box.store.list(this.#user, listing)) {
      if (shown === count) return `There are more: add a count, such as ${2 * count}.`;
      if (shown++ === 0) await this.#caller.writeLine(LIST_HEADING);
      await this.#caller.writeLine(listLine(header));
    }
    return shown === 0 ? "No messages." : undefined;
  }

  async read(id: number): Promise<void> {
    await this.#caller.writeLine(messageText(this.#find(id)));
    if (!this.#caller.guest) this.#tidy(() => this.#box.store.markSeen(this.#user, id));
  }

  kill(id: number): string {
    if (this.#box.store.kill(this.#user, id, this.#caller.sysop)) return `Message ${id} killed.`;
    return `Only ${this.#find(id).sender} or the sysop may kill message ${id}.`;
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
    const { store, expiry, context } = this.#box;
    if (this.#caller.guest) return "Guests cannot send messages.";
    this.#checkRoom();
    if (subject === undefined) await this.#caller.writeLine("Subject:");
    subject ??= await this.#caller.readLine();
    if (subject === undefined) return;
    if (/^\/abort$/i.test(subject.trim())) return "Not saved.";
    subject = excerpt(subject.trim(), MAX_SUBJECT_LENGTH) || "(no subject)";
    const body = await this.#readBody();
    if (body === undefined) return;
    const time = expiry?.latest ?? context.station.clock.wallTime();
    try {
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

  /** Nothing if the caller went before the end. */
  async #readBody(): Promise<string | undefined> {
    const { size } = this.#box.settings;
    await this.#caller.writeLine("Text, then /EX on a line of its own (or /ABORT):");
    let [body, length] = ["", 0];
    // Text that is too long is still read to its end, or the rest would be taken for commands.
    for await (const line of this.#caller.lines()) {
      const word = line.trim().toUpperCase();
      if (word === "/ABORT") throw new UsageError("Not saved.");
      if (word !== "/EX" && word !== CTRL_Z) {
        const text = `${plainText(line)}\n`;
        length += toBytes(text).length;
        if (length <= size) body += text;
      }
      if (word !== "/EX" && !word.endsWith(CTRL_Z)) continue;
      if (length <= size) return body;
      throw new UsageError(`Not saved. It has ${length} bytes, and the limit is ${size}.`);
    }
    return undefined;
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
