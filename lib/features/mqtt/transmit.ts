import { AxError } from "../../base/errors.ts";
import { callMatcher } from "../../ax25/frame/call_pattern.ts";
import { createFrame } from "../../ax25/frame/create.ts";
import { BadFrame, Frame } from "../../ax25/frame/frame.ts";
import { readRecord } from "../../ports/mqtt/records.ts";
import type { Message } from "../../ports/mqtt/session.ts";
import { DEFAULT_PACLEN } from "../../ax25/link/settings.ts";
import type { Station } from "../../station/station.ts";
import { RateLimit } from "../common/rate_limit.ts";
import { channelOf } from "../common/relay_port.ts";
import type { MqttTransmitSettings } from "./descriptor.ts";

/** Makes the function that sends the frame of a message, or throws the reason why not. */
export function transmitter(
  station: Station,
  { ports, calls, rate }: MqttTransmitSettings,
): (message: Message) => Promise<void> {
  const limit = new RateLimit(rate);
  return async ({ topic, payload, retain }): Promise<void> => {
    // It would go out again at every connection.
    if (retain) throw new AxError("it is a retained message");
    const name = topic.slice(topic.lastIndexOf("/") + 1);
    const port = ports.includes(name) ? station.ports.get(name) : undefined;
    if (!port) throw new AxError(`its port is not one of ${ports.join(", ")}`);
    const { frame } = readRecord(payload);
    if (frame instanceof BadFrame) throw new AxError(frame.error);
    if (!(frame instanceof Frame) || frame.type !== "UI") throw new AxError("it is no UI frame");
    const { src, dest, via, pid, info } = frame;
    const allowed = calls ?? [`${port.call?.call}`];
    if (!callMatcher(allowed)(src)) throw new AxError(`its src is not ${allowed.join(" or ")}`);
    const { paclen = DEFAULT_PACLEN } = port.settings;
    if (info.length > paclen) throw new AxError(`it has more than ${paclen} bytes`);
    const checked = createFrame({ src, dest, via, pid, info });
    if (!limit.take(channelOf(port), station.clock.now())) {
      throw new AxError(`${name} has sent its ${rate} for the minute`);
    }
    await port.send(checked);
  };
}
