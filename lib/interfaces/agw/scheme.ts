import { AgwInterface } from "./agw_interface.ts";
import { engineTransport } from "./socket.ts";
import type { Interface } from "../interface.ts";
import type { PortUrl } from "../port_url.ts";
import type { PortSettings } from "../settings.ts";

export function agw(url: PortUrl, { channel, user, password, links }: PortSettings): Interface {
  const login = password === undefined ? undefined : { user: user ?? "", password };
  return new AgwInterface(engineTransport(url), {
    channel,
    login,
    engineLinks: links === "engine",
  });
}
