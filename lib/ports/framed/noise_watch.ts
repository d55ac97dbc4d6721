import type { Timer } from "../../base/clock.ts";
import { decodeFrame } from "../../ax25/frame/decode.ts";
import { Frame } from "../../ax25/frame/frame.ts";
import { FEND } from "../../ax25/framing/kiss.ts";
import type { InterfaceContext } from "../common/interface.ts";

/** How long after the first byte a frame may take to show. */
const FIRST_FRAME_TIMEOUT_MS = 2000;
const SAMPLE_SIZE = 1024;

/** Says what is likely to be wrong when a KISS line brings bytes but no frames. */
export class NoiseWatch {
  readonly #context: InterfaceContext;
  readonly #sample: number[] = [];
  #timer: Timer | undefined;
  #done = false;

  constructor(context: InterfaceContext) {
    this.#context = context;
  }

  sawBytes(bytes: Uint8Array): void {
    if (this.#done) return;
    const room = SAMPLE_SIZE - this.#sample.length;
    this.#sample.push(...bytes.filter((byte) => byte !== FEND).subarray(0, room));
    if (this.#sample.length === 0) return;
    this.#timer ??= this.#context.clock.after(FIRST_FRAME_TIMEOUT_MS, () => {
      this.#done = true;
      this.#context.notice(`bytes arrive but no frames: ${diagnose(this.#sample)}`);
    });
  }

  sawPayload(payload: Uint8Array): void {
    if (!this.#done && decodeFrame(payload) instanceof Frame) this.stop();
  }

  stop(): void {
    this.#done = true;
    this.#timer?.cancel();
  }
}

function diagnose(sample: number[]): string {
  const letters = String.fromCharCode(...sample).replace(/[^ -~\r\n\t]/g, "");
  return letters.includes("cmd:") || letters.length > 0.9 * sample.length
    ? "they are text, so the TNC is probably in command mode and not in KISS; " +
      "add ?tnc=tnc2, ?tnc=kantronics or ?tnc=kenwood to the port"
    : "the baud rate is probably wrong (set it with ?baud=), or the device does not speak KISS";
}
