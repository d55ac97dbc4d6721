import { toBytes } from "../../base/bytes.ts";
import { UsageError } from "../../base/errors.ts";
import type { Address } from "../../ax25/frame/address.ts";
import type { Member } from "./member.ts";

/** The most callsigns or rooms that one answer names. */
const MAX_NAMED = 100;
/** The most bytes in all the copies of one line: about ten minutes at 1200 bit/s. */
const MAX_COPIED = 64 * 1024;

/** Who is in which room. A room lasts as long as somebody is in it. */
export class Rooms {
  readonly #rooms = new Map<string, Set<Member>>();
  readonly #places = new Map<Member, string>();

  /** Moves a member to a room, and says who is there. */
  join(member: Member, room: string): string {
    if (this.#places.get(member) !== room) {
      this.leave(member);
      this.#places.set(member, room);
      this.#rooms.set(room, (this.#rooms.get(room) ?? new Set<Member>()).add(member));
      this.#tellOthers(member, `*** ${member.caller.remote} joined ${room}.`);
    }
    return this.who(member);
  }

  leave(member: Member): void {
    const room = this.#places.get(member);
    if (room === undefined) return;
    this.#tellOthers(member, `*** ${member.caller.remote} left ${room}.`);
    this.#places.delete(member);
    this.#rooms.get(room)?.delete(member);
    if (this.#rooms.get(room)?.size === 0) this.#rooms.delete(room);
  }

  /** Passes on what a member says, to its room unless the listeners are given. */
  say(speaker: Member, line: string, listeners: Member[] = this.#others(speaker)): void {
    const excess = toBytes(line).length - Math.floor(MAX_COPIED / listeners.length);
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
    return [...this.#company(speaker)].filter((member) => member !== speaker);
  }

  /** Those with an address, or else with its callsign and any SSID. */
  find(address: Address): Member[] {
    const all = [...this.#places.keys()].filter(({ caller }) =>
      caller.remote.call === address.call
    );
    const exact = all.filter(({ caller }) => caller.remote.equals(address));
    return exact.length > 0 ? exact : all;
  }

  who(member: Member): string {
    const calls = [...this.#company(member)].map(({ caller }) => `${caller.remote}`);
    return `*** In ${this.#places.get(member)}: ${named(calls)}`;
  }

  list(): string {
    return `*** Rooms: ${named([...this.#rooms].map(([room, { size }]) => `${room} (${size})`))}`;
  }

  #company(member: Member): Iterable<Member> {
    return this.#rooms.get(this.#places.get(member) ?? "") ?? [];
  }
}

function named(names: string[]): string {
  const more = names.length - MAX_NAMED;
  return names.slice(0, MAX_NAMED).join(", ") + (more > 0 ? ` and ${more} more` : "");
}
