import { UsageError } from "../../base/errors.ts";
import { listenPty } from "../../net/listening/pty_listener.ts";
import type { PortUrl } from "../../net/port_url.ts";
import type { BaseSettings } from "../common/base_settings.ts";
import type { StationInterface } from "../common/interface.ts";
import { HubInterface } from "../partners/hub_interface.ts";
import { type Listen, listeningHub } from "../partners/stream_hubs.ts";

export function createInterface({ target }: PortUrl, settings: BaseSettings): StationInterface {
  if (target === "") throw new UsageError("pty: needs a path, as in pty:/tmp/kiss");
  const listen: Listen = (handler, { clock, log }) =>
    // A notice starts with the port's name already.
    listenPty(target, handler, {
      clock,
      log: (text) => log(text.replace(`pty:${target} `, "a program ")),
    });
  return new HubInterface(listeningHub(listen), settings);
}
