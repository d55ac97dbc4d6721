import { existsSync } from "node:fs";
import type { Packet } from "../../lib/ax25/packet.ts";
import { UsageError } from "../../lib/base/errors.ts";
import { prepareRecording, type Recording } from "../output/recording.ts";
import type { Capture } from "./tab.ts";

/** The monitor's frames in a file, whose name tells its format as for `ax monitor --write`. */
export class MonitorCapture implements Capture {
  path: string | undefined;
  #recording: Recording | undefined;

  async open(path: string): Promise<void> {
    if (existsSync(path)) throw new UsageError(`${path} is there already; choose another name`);
    const recording = (await prepareRecording(path, undefined, []))();
    this.close();
    [this.path, this.#recording] = [path, recording];
    this.#write(() => {});
  }

  /** A write that fails ends the capture, and throws. */
  add(packet: Packet, wanted: boolean): void {
    this.#write(({ output }) => wanted ? output.add(packet) : output.skip(packet));
  }

  close(): void {
    this.#recording?.[Symbol.dispose]();
    this.path = this.#recording = undefined;
  }

  #write(change: (recording: Recording) => void): void {
    if (!this.#recording) return;
    try {
      change(this.#recording);
      this.#recording.output.flush();
    } catch (error) {
      this.close();
      throw error;
    }
  }
}
