/** A recording as text: one message to a line, with its time, its wire and who sent it. */

export type Sender = "ax" | "peer";

export interface Entry {
  /** Milliseconds since the first entry. */
  readonly time: number;
  readonly wire: string;
  readonly from: Sender;
  readonly text: string;
}

export function formatTranscript(title: string, entries: Entry[]) {
  const width = Math.max(...entries.map(({ wire }) => wire.length));
  const lines = entries.map(({ time, wire, from, text }) => {
    const seconds = ((time - entries[0].time) / 1000).toFixed(3);
    return `${seconds.padStart(7)} ${wire.padEnd(width)} ${from.padEnd(4)} ${text}\n`;
  });
  return `# ${title}\n${lines.join("")}`;
}

export function parseTranscript(transcript: string): Entry[] {
  return transcript.split(/\r?\n/).filter((line) => /^[^#]/.test(line)).map((line) => {
    const match = /^ *([\d.]+) (\S+) +(ax|peer) +(.*)$/.exec(line);
    if (!match) throw new Error(`not a line of a recording: ${line}`);
    const [, seconds, wire, from, text] = match;
    return { time: 1000 * Number(seconds), wire, from: from as Sender, text };
  });
}

/** One character for each byte. */
export const latin1 = (bytes: Uint8Array) => String.fromCharCode(...bytes);
export const bytesOf = (text: string) => Uint8Array.from(text, (each) => each.charCodeAt(0));

/** A callsign such as N0CALL as AX.25 writes it, shifted left by a bit. */
const SHIFTED_CALL = /\x9c[\x60-\x72][\x82-\xb4][\x82-\xb4\x40]{3}/;
const TOKEN = new RegExp(`(${SHIFTED_CALL.source})|([ -~\\r\\n]{4,})|(\\0{4,})|[^]`, "g");

/** Bytes as hex, `"text"`, `<N0CALL>` for a shifted callsign, and `00*9` for a run of zeros. */
export function formatBytes(bytes: Uint8Array) {
  return [...latin1(bytes).matchAll(TOKEN)].map(([token, call, text, zeros]) => {
    if (call) return `<${latin1(bytesOf(call).map((byte) => byte >> 1)).trimEnd()}>`;
    if (zeros) return `00*${zeros.length}`;
    return text ? JSON.stringify(text) : bytesOf(token).toHex();
  }).join(" ");
}

export function parseBytes(text: string) {
  const tokens = text.match(/"(?:\\.|[^"\\])*"|\S+/g) ?? [];
  return bytesOf(
    tokens.map((token) => {
      if (token.startsWith('"')) return JSON.parse(token);
      if (token.startsWith("00*")) return "\0".repeat(Number(token.slice(3)));
      if (!token.startsWith("<")) return latin1(Uint8Array.fromHex(token));
      return latin1(bytesOf(token.slice(1, -1).padEnd(6)).map((byte) => byte << 1));
    }).join(""),
  );
}
