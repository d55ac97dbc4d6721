import type { Connection } from "../../ax25/connection/connection.ts";
import type { Address } from "../../ax25/frame/address.ts";
import { toBytes } from "../../base/bytes.ts";
import { UsageError } from "../../base/errors.ts";
import { counted } from "../../base/format.ts";

/** The most callsigns or rooms in one answer. */
const MAX_LISTED = 100;
/** The most bytes in all the copies of one line: about ten minutes at 1200 bit/s. */
const MAX_FANOUT_BYTES = 64 * 1024;
/** A member with this much undelivered misses lines until it has caught up. */
const MAX_BACKLOG_BYTES = 24 * 1024;

/** One caller in the chat. Sending never waits, so a slow link delays nobody else. */
export class Member {
  readonly caller: Connection;
  #missed = 0;

  constructor(caller: Connection) {
    this.caller = caller;
  }

  tell(line: string): void {
    if (this.#missed === 0 && this.caller.stats.pending < MAX_BACKLOG_BYTES) this.#send(line);
    else if (this.#missed++ === 0) this.caller.flush().then(() => this.#caughtUp(), () => {});
  }

  #caughtUp(): void {
    this.#send(`*** You fell behind, and missed ${counted(this.#missed, "line")}.`);
    this.#missed = 0;
  }

  /** Write errors are ignored: the task that reads the link handles its end. */
  #send(line: string): void {
    this.caller.writeLine(line).catch(() => {});
  }
}

/** Who is in which room. A room lasts as long as somebody is in it. */
export class Rooms {
  readonly #rooms = new Map<string, Set<Member>>();
  readonly #roomOf = new Map<Member, string>();

  /** Moves a member to a room, and says who is there. */
  join(member: Member, room: string): string {
    if (this.#roomOf.get(member) !== room) {
      this.leave(member);
      this.#roomOf.set(member, room);
      this.#rooms.set(room, (this.#rooms.get(room) ?? new Set<Member>()).add(member));
      this.#tellOthers(member, `*** ${member.caller.remote} joined ${room}.`);
    }
    return this.who(member);
  }

  leave(member: Member): void {
    const room = this.#roomOf.get(member);
    if (room === undefined) return;
    this.#tellOthers(member, `*** ${member.caller.remote} left ${room}.`);
    this.#roomOf.delete(member);
    this.#rooms.get(room)?.delete(member);
    if (this.#rooms.get(room)?.size === 0) this.#rooms.delete(room);
  }

  /** Passes on what a member says, to its room unless the listeners are given. */
  say(speaker: Member, line: string, listeners: Member[] = this.#others(speaker)): void {
    const excess = toBytes(line).length - Math.floor(MAX_FANOUT_BYTES / listeners.length);
    if (excess > 0) {
      throw new UsageError(
        `*** Not sent: for ${listeners.length} listeners, that line is ${excess} bytes too long.`,
      );
    }
    for (const member of listeners) member.tell(line);
  }

  #tellOthers(speaker: Member, line: string): void {
    for (const member of this.#others(speaker)) member.tell(line);
  }

  #others(speaker: Member): Member[] {
    return [...this.#roommates(speaker)].filter((member) => member !== speaker);
  }

  /** The members with exactly this address or, if there are none, with its callsign. */
  find(address: Address): Member[] {
    const all = [...this.#roomOf.keys()].filter(({ caller }) =>
      caller.remote.call === address.call
    );
    const exact = all.filter(({ caller }) => caller.remote.equals(address));
    return exact.length > 0 ? exact : all;
  }

  who(member: Member): string {
    const calls = [...this.#roommates(member)].map(({ caller }) => `${caller.remote}`);
    return `*** In ${this.#roomOf.get(member)}: ${shortList(calls)}`;
  }

  list(): string {
    return `*** Rooms: ${
      shortList([...this.#rooms].map(([room, { size }]) => `${room} (${size})`))
    }`;
  }

  #roommates(member: Member): Iterable<Member> {
    return this.#rooms.get(this.#roomOf.get(member) ?? "") ?? [];
  }
}

function shortList(names: string[]): string {
  const more = names.length - MAX_LISTED;
  return names.slice(0, MAX_LISTED).join(", ") + (more > 0 ? ` and ${more} more` : "");
}
