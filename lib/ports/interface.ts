import type { InterfaceContext, Reception } from "./common/interface.ts";
import type { PortSettings } from "./settings.ts";

/**
 * A way for frames to reach other stations. The station queues what is sent, and when `receive` or
 * `send` throws it closes the interface and opens it again, with back-off.
 *
 * ```ts
 * import { type Interface, Station } from "@ax25/ax";
 *
 * const pipe = new TransformStream<Uint8Array, Uint8Array>();
 * const writer = pipe.writable.getWriter();
 * const echo: Interface = { receive: () => pipe.readable, send: (frame) => writer.write(frame) };
 * await using station = await Station.open({ call: "N0CALL", ports: { echo } });
 * ```
 */
export interface Interface {
  /** If this throws the first time, the port is not added. */
  open?(context: InterfaceContext): void | Promise<void>;
  /** What is heard until `close`. If it ends without an error, its ports close for good. */
  receive(): AsyncIterable<Uint8Array | Reception>;
  /** Sends one frame. It is never called again before it has finished. Absent if it cannot send. */
  send?(frame: Uint8Array, channel: number): void | Promise<void>;
  /** Called for each port after every `open`, and whenever a port's settings change. */
  configure?(settings: PortSettings): void | Promise<void>;
  /** Lets what was sent leave, and throws if it could not. */
  close?(): void | Promise<void>;
}
