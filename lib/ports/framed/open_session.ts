import { DAMAGE_MESSAGES } from "../../ax25/framing/framing.ts";
import { FRAMINGS } from "../../ax25/framing/framings.ts";
import type { BaseSettings } from "../common/base_settings.ts";
import { KissSession } from "./kiss_session.ts";
import { WireWriter } from "./wire_writer.ts";
import type { Session, Wire } from "./session.ts";

/** Runs the framing that the settings name on a wire. */
export function openSession(wire: Wire, settings: BaseSettings): Session {
  if (settings.framing === "kiss") return new KissSession(wire, settings);
  const framing = FRAMINGS[settings.framing];
  const writer = new WireWriter(wire, framing.keepAlive, settings.keepalive);
  const deframer = framing.deframer({
    frame: (frame): void => wire.heard({ frame }),
    damaged: (_, damage): void =>
      wire.context.dropped(damage, {
        message: `a ${
          DAMAGE_MESSAGES[damage]
        }; does the other end use framing=${settings.framing}?`,
      }),
  });
  return {
    push: (chunk): void => deframer.push(chunk),
    send: (frame) => writer.write(framing.encode(frame)),
    stop: (): void => writer.stop(),
  };
}
