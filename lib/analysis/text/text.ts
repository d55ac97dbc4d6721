import type { Packet } from "../../ax25/packet.ts";
import type { Writer } from "../capture/writer.ts";
import type { ByteWriter } from "../../base/byte_writer.ts";
import { hexByte } from "../../base/bytes.ts";
import { writePrintable } from "../../base/printable.ts";
import { FRAME_TYPES, PID_NAMES, PID_TEXT } from "../../ax25/frame/control.ts";
import { BadFrame, Frame } from "../../ax25/frame/frame.ts";
import { KISS, KISS_EXIT, KISS_TIME_UNIT, type KissCommand } from "../../ax25/framing/kiss.ts";
import { isBinary, writeHexDump } from "./binary.ts";
import { Layers } from "./layers/table.ts";
import type { TraceOptions } from "./options.ts";
import { TimeWriter } from "./time.ts";
import { SPACE } from "../../base/ascii.ts";

const STYLE = { plain: 0, faint: 2, bad: 31, src: 32, odd: 33, sent: 35, dest: 36 } as const;
const ADDRESS_WIDTH = 9;
const TYPE_WIDTH = Math.max(...FRAME_TYPES.map((type) => type.length));
const ROLES = { command: " cmd", response: " res", legacy: " old" } as const;
const POLL_NAMES = { command: " P", response: " F", legacy: " P/F" } as const;
const PID_LABELS: readonly string[] = Array.from(
  { length: 256 },
  (_, pid) => ` pid=${PID_NAMES.get(pid) ?? `0x${hexByte(pid)}`}`,
);

/** Writes a line for each packet, in columns, for people to read. */
export class TextWriter implements Writer {
  readonly #time: TimeWriter | undefined;
  readonly #colour: boolean;
  readonly #hex: boolean;
  readonly #layers = new Layers();
  #portWidth: number;

  constructor({ time = "utc", colour = false, hex = false, portWidth = 1 }: TraceOptions) {
    this.#time = time === "none" ? undefined : new TimeWriter(time);
    this.#colour = colour;
    this.#hex = hex;
    this.#portWidth = portWidth;
  }

  write(out: ByteWriter, packet: Packet): void {
    const { frame } = packet;
    this.#writeOrigin(out, packet);
    if (frame instanceof Frame) this.#writeFrame(out, frame);
    else if (frame instanceof BadFrame) this.#writeBad(out, frame);
    else this.#writeCommand(out, frame);
    while (out.last === SPACE) out.length--;
    out.byte(0x0a);
    if (this.#hex) writeHexDump(out, bytesOf(frame));
  }

  skip(packet: Packet): void {
    this.#layers.skip(packet);
  }

  #writeOrigin(out: ByteWriter, { time, port, dir }: Packet): void {
    this.#style(out, dir === "tx" ? STYLE.sent : STYLE.faint);
    if (this.#time && time !== undefined) {
      this.#time.write(out, time);
      out.byte(SPACE);
    }
    if (port.length > this.#portWidth) this.#portWidth = port.length;
    writePadded(out, port, this.#portWidth + 1);
    if (dir) writePadded(out, dir, 3);
  }

  #writeFrame(out: ByteWriter, frame: Frame): void {
    this.#style(out, STYLE.src);
    writePadded(out, frame.src.toString(), ADDRESS_WIDTH);
    this.#style(out, STYLE.faint);
    out.text(" > ");
    this.#style(out, STYLE.dest);
    writePadded(out, frame.dest.toString(), ADDRESS_WIDTH);
    this.#style(out, STYLE.plain);
    out.byte(SPACE);
    writePadded(out, frame.type, TYPE_WIDTH);
    this.#style(out, STYLE.faint);
    writeDetails(out, frame);
    if (frame.warning) {
      this.#style(out, STYLE.odd);
      out.text(` (${frame.warning})`);
    }
    this.#style(out, STYLE.plain);
    const layer = this.#layers.of(frame);
    const value = layer?.decode(frame);
    if (!layer || !value) return writePayload(out, frame.info);
    out.text(": ");
    layer.describe(out, value, frame);
  }

  #writeBad(out: ByteWriter, { error, raw }: BadFrame): void {
    this.#style(out, STYLE.bad);
    out.text(`bad frame: ${error}`);
    this.#style(out, STYLE.plain);
    writePayload(out, raw);
  }

  #writeCommand(out: ByteWriter, command: KissCommand): void {
    const [words, whole] = describeCommand(command);
    out.text(`KISS ${words}`);
    this.#style(out, STYLE.plain);
    if (!whole) writePayload(out, command.payload);
  }

  #style(out: ByteWriter, code: number): void {
    if (this.#colour) out.text(code === STYLE.plain ? "\x1b[0m" : `\x1b[0;${code}m`);
  }
}

function writePadded(out: ByteWriter, text: string, width: number): void {
  out.text(text);
  for (let i = text.length; i < width; i++) out.byte(SPACE);
}

function writeDetails(out: ByteWriter, { cr, pf, ns, nr, modulo, pid, via }: Frame): void {
  out.text(ROLES[cr]);
  if (pf) out.text(POLL_NAMES[cr]);
  if (ns !== undefined) out.labelled(" ns=", ns);
  if (nr !== undefined) out.labelled(" nr=", nr);
  if (modulo === 128) out.text(" mod=128");
  if (pid !== undefined && pid !== PID_TEXT) out.text(PID_LABELS[pid]);
  for (let i = 0; i < via.length; i++) {
    out.text(i === 0 ? " via " : ",");
    out.text(via[i].address.toString());
    if (via[i].repeated) out.byte(0x2a);
  }
}

/** Writes bytes as text, or in hex where text would be mostly escapes. */
function writePayload(out: ByteWriter, bytes: Uint8Array): void {
  if (bytes.length === 0) return;
  if (isBinary(bytes)) {
    out.labelled(" len=", bytes.length);
    out.text(" hex: ");
    out.hex(bytes);
  } else {
    out.text(": ");
    writePrintable(out, bytes);
  }
}

/** A frame from a line of text has only its info field as bytes. */
function bytesOf(frame: Packet["frame"]): Uint8Array {
  if (frame instanceof Frame) return frame.raw ?? frame.info;
  return frame instanceof BadFrame ? frame.raw : frame.payload;
}

const KISS_COMMAND_NAMES: ReadonlyMap<number, string> = new Map(
  Object.entries(KISS).map(([name, command]) => [command, name]),
);

/** A KISS command in words, and whether they cover its payload. */
function describeCommand({ type, payload }: KissCommand): [words: string, whole: boolean] {
  if (type === KISS_EXIT) return ["exit", false];
  const command = type & 15;
  const name = KISS_COMMAND_NAMES.get(command) ?? `command ${command}`;
  if (command > KISS.duplex || payload.length !== 1) return [name, false];
  const [value] = payload;
  if (command === KISS.duplex) return [`${name} ${value ? "full" : "half"}`, true];
  return [
    command === KISS.persist ? `${name} ${value}` : `${name} ${value * KISS_TIME_UNIT}ms`,
    true,
  ];
}
