import { Protocol } from "./protocol.ts";
import { formatBytes, latin1 } from "./transcript.ts";

const KIND = 4;
const DATA_LENGTH = 28;
const HEADER_LENGTH = 36;

/** AGW messages from ax's server, a stream for each kind, without the times of day in them. */
export class Agw extends Protocol {
  override messageLength(bytes: Uint8Array) {
    if (bytes.length < HEADER_LENGTH) return 0;
    const header = new DataView(bytes.buffer, bytes.byteOffset);
    const length = HEADER_LENGTH + header.getUint32(DATA_LENGTH, true);
    return bytes.length >= length ? length : 0;
  }

  override fromAx(message: Uint8Array) {
    const kind = String.fromCharCode(message[KIND]);
    const header = formatBytes(message.subarray(0, DATA_LENGTH));
    const data = latin1(message.subarray(HEADER_LENGTH));
    const key = `${this.wire} ${kind}`;
    if (kind === "D") this.progress.append(`${key} ${header}`, data);
    else if (kind === "H") {
      this.progress.append(key, `${header} ${/^\S*/.exec(data)![0].replace(/\0.*/s, "")};`);
    } // Which frames a link sends, and so what the monitor shows of it, depends on timing.
    else if (/[IST]/.test(kind) && !data.includes("<UI")) this.progress.note(key);
    // This reply counts the bytes and frames of the last minutes.
    else if (kind === "g") this.progress.append(key, `${header} ${data.slice(0, 7)}`);
    else this.progress.append(key, `${header} ${data.replace(/\d\d:\d\d:\d\d/, "HH:MM:SS")}`);
  }
}
