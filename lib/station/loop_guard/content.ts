// What the text of a conversation shows: whether it holds anything new, and who repeats whom.
import { RecentMap } from "../../base/recent_map.ts";

/** At least this many of the latest words and lines are remembered, and at most twice as many. */
const REMEMBERED_HASHES = 2048;
/** How many openings of the app's lines are remembered: the first two words, not both numbers. */
const MAX_OPENINGS = 64;
/** A line of the app's counts as reflected if it comes back within this many rounds. */
const REFLECTION_ROUNDS = 8;
/** A longer run of letters is cut into words of this length. */
const MAX_WORD_LENGTH = 24;
/** This many bytes of new numbers in one line are data. A counter, a time or an ID is shorter. */
const MIN_NUMERIC_DATA_BYTES = 48;

const LF = 0x0a;
const CR = 0x0d;
const HASH_START = 0x11c9dc5;
/** The hash that stands for every number. */
const ANY_NUMBER = 1;

/** FNV-1a, cut to 30 bits so that the engine stores it without allocating. */
function mix(hash: number, value: number): number {
  return Math.imul(hash ^ value, 0x1000193) & 0x3fffffff;
}

/** What one round held: some input, and the app's answer to it. */
export interface RoundContent {
  /** Of both directions together. */
  readonly bytes: number;
  /** Either end sent a word that is new, or many new numbers. */
  readonly isNew: boolean;
  /** The caller sent back a line that began with the app. */
  readonly isReflected: boolean;
  /** The answer was a copy of the input, in either case. */
  readonly isEchoed: boolean;
  /** The caller sent a line that is new, if only by a number. */
  readonly hasNewLine: boolean;
}

/** Remembers the latest hashes, in two generations so that forgetting costs nothing. */
class RecentHashes {
  #current = new Set<number>();
  #previous = new Set<number>();

  has(hash: number): boolean {
    return this.#current.has(hash) || this.#previous.has(hash);
  }

  /** Adds a hash, and tells whether it is new. */
  add(hash: number): boolean {
    if (this.#current.has(hash)) return false;
    const isNew = !this.#previous.has(hash);
    if (this.#current.size >= REMEMBERED_HASHES) {
      this.#previous = this.#current;
      this.#current = new Set();
    }
    this.#current.add(hash);
    return isNew;
  }
}

interface WordListener {
  word(hash: number, length: number, isNumber: boolean): void;
  lineEnd(hash: number): void;
}

/** Cuts one direction's bytes into words and lines without regard to case, and hashes them. */
class WordScanner {
  /** Of all bytes since its owner last reset it. */
  checksum = HASH_START;
  readonly #listener: WordListener;
  #line = HASH_START;
  #word = HASH_START;
  #length = 0;
  #hasDigit = false;
  #isHex = true;

  constructor(listener: WordListener) {
    this.#listener = listener;
  }

  scan(bytes: Uint8Array): void {
    for (const raw of bytes) {
      const byte = raw >= 0x41 && raw <= 0x5a ? raw + 0x20 : raw;
      const isDigit = byte >= 0x30 && byte <= 0x39;
      this.checksum = mix(this.checksum, byte);
      this.#line = mix(this.#line, byte);
      if (isDigit || byte >= 0x61 && byte <= 0x7a || byte >= 0x80) {
        this.#word = mix(this.#word, byte);
        this.#hasDigit ||= isDigit;
        this.#isHex &&= byte <= 0x66;
        if (++this.#length < MAX_WORD_LENGTH) continue;
      }
      if (this.#length > 0) this.#endWord();
      if (byte !== CR && byte !== LF) continue;
      this.#listener.lineEnd(this.#line);
      this.#line = HASH_START;
    }
  }

  #endWord(): void {
    this.#listener.word(this.#word, this.#length, this.#hasDigit || this.#isHex);
    this.#word = HASH_START;
    this.#length = 0;
    this.#hasDigit = false;
    this.#isHex = true;
  }
}

/** The latest line that the app began with some opening. */
interface Opening {
  readonly words: number;
  readonly round: number;
  /** The caller used these words first, so the app only repeats them. */
  readonly isCallers: boolean;
}

/** Follows both directions of a conversation, round by round. */
export class Content {
  readonly #seen = new RecentHashes();
  /** Pairs of words in the input. */
  readonly #heard = new RecentHashes();
  readonly #openings = new RecentMap<number, Opening>(MAX_OPENINGS);
  readonly #input = new WordScanner(this.#inputListener());
  readonly #output = new WordScanner(this.#outputListener());
  #round = 0;
  #bytes = 0;
  #isNew = false;
  /** Bytes of new numbers since the last line end. */
  #newDigits = 0;
  #isReflected = false;
  #hasNewLine = false;

  received(bytes: Uint8Array): void {
    this.#bytes += bytes.length;
    this.#input.scan(bytes);
  }

  written(bytes: Uint8Array): void {
    this.#bytes += bytes.length;
    this.#output.scan(bytes);
  }

  /** Sums up all since the last call. */
  endRound(): RoundContent {
    const content = {
      bytes: this.#bytes,
      isNew: this.#isNew,
      isReflected: this.#isReflected,
      isEchoed: this.#input.checksum === this.#output.checksum,
      hasNewLine: this.#hasNewLine,
    };
    this.#round++;
    this.#bytes = this.#newDigits = 0;
    this.#isNew = this.#isReflected = this.#hasNewLine = false;
    this.#input.checksum = this.#output.checksum = HASH_START;
    return content;
  }

  /** Counts a word if it is new, and gives the hash to compare it by. */
  #note(hash: number, length: number, isNumber: boolean): number {
    if (this.#seen.add(hash)) {
      if (isNumber) this.#newDigits += length;
      if (!isNumber || this.#newDigits >= MIN_NUMERIC_DATA_BYTES) this.#isNew = true;
    }
    return isNumber ? ANY_NUMBER : hash;
  }

  #inputListener(): WordListener {
    let previous: number | undefined;
    let words = 0;
    // The length that the line must reach to hold a whole line of the app's.
    let reflectedAt = Infinity;
    return {
      word: (hash, length, isNumber): void => {
        const word = this.#note(hash, length, isNumber);
        words++;
        if (previous !== undefined) {
          const pair = pairOf(previous, word);
          const opening = this.#openings.get(pair);
          if (!opening) this.#heard.add(pair);
          else if (!opening.isCallers && this.#round - opening.round <= REFLECTION_ROUNDS) {
            reflectedAt = Math.min(reflectedAt, words - 2 + opening.words);
          }
        }
        previous = word;
      },
      lineEnd: (hash): void => {
        if (this.#seen.add(hash)) this.#hasNewLine = true;
        if (words >= reflectedAt) this.#isReflected = true;
        previous = undefined;
        words = this.#newDigits = 0;
        reflectedAt = Infinity;
      },
    };
  }

  #outputListener(): WordListener {
    let opening = 0;
    let words = 0;
    return {
      word: (hash, length, isNumber): void => {
        const word = this.#note(hash, length, isNumber);
        if (words === 1 && opening === ANY_NUMBER && isNumber) return;
        if (++words <= 2) opening = words === 1 ? word : pairOf(opening, word);
      },
      lineEnd: (): void => {
        if (words >= 2) {
          const isCallers = this.#openings.get(opening)?.isCallers ?? this.#heard.has(opening);
          this.#openings.set(opening, { words, round: this.#round, isCallers });
        }
        words = this.#newDigits = 0;
      },
    };
  }
}

function pairOf(first: number, second: number): number {
  return mix(mix(HASH_START, first), second);
}
