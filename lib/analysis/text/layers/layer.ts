import type { ByteWriter } from "../../../base/byte_writer.ts";
import type { Frame } from "../../../ax25/frame/frame.ts";

/** A protocol in the info field, as text and JSON show it. It sees frames in their order. */
export interface Layer<Value extends object = object> {
  /** The key under which JSON has the value. */
  readonly key: string;
  /** What the info field means, or nothing if it is better shown as it is. It never throws. */
  decode(frame: Frame): Value | undefined;
  /** Writes the value in words, on one line. Text from the air goes through `writeSafe`. */
  describe(out: ByteWriter, value: Value, frame: Frame): void;
  /** Converts the value for JSON, if it needs that. */
  record?(value: Value): object;
  /** Learns from a frame that is not shown, if later ones depend on it. */
  skip?(frame: Frame): void;
}
