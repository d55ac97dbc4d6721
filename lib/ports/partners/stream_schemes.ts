import { UsageError } from "../../base/errors.ts";
import type { StationInterface } from "../common/interface.ts";
import { listenPty } from "../../net/listening/pty_listener.ts";
import { checkExposure } from "../../net/listening/settings.ts";
import { listenTcp } from "../../net/listening/tcp_listener.ts";
import { parseLocal } from "../common/settings/partner_settings.ts";
import type { PortUrl } from "../../net/port_url.ts";
import type { PortSettings } from "../common/settings.ts";
import { KISS_PORT } from "../../net/tcp.ts";
import { HubInterface } from "./hub_interface.ts";
import { callingHub, type Listen, listeningHub } from "./stream_hubs.ts";
import { Switchboard } from "./switchboard.ts";
import { partnerTable } from "./table.ts";

const AXTCP_PORT = 9393;

function onTcp({ target }: PortUrl, settings: PortSettings, defaultPort: number): Listen {
  const place = target.replace(/\/$/, "");
  const { hostname = "127.0.0.1", port = defaultPort } = parseLocal(place || `${defaultPort}`);
  checkExposure({ hostname, port }, settings);
  return (handler, context) => listenTcp({ hostname, port }, settings, handler, context);
}

export function tcpListen(url: PortUrl, settings: PortSettings): StationInterface {
  return new HubInterface(listeningHub(onTcp(url, settings, KISS_PORT)), settings);
}

export function pty({ target }: PortUrl, settings: PortSettings): StationInterface {
  if (target === "") throw new UsageError("pty: needs a path, as in pty:/tmp/kiss");
  const listen: Listen = (handler, { clock, log }) =>
    // A notice starts with the port's name already.
    listenPty(target, handler, {
      clock,
      log: (text) => log(text.replace(`pty:${target} `, "a program ")),
    });
  return new HubInterface(listeningHub(listen), settings);
}

export function axtcp({ target }: PortUrl, settings: PortSettings): StationInterface {
  const servers = partnerTable([target, ...settings.partners], AXTCP_PORT);
  if (servers.length === 0) throw new UsageError("axtcp: needs a server, as in axtcp://host:9393");
  return new HubInterface(callingHub(servers), settings, new Switchboard(servers));
}

export function axtcpListen(url: PortUrl, settings: PortSettings): StationInterface {
  const servers = partnerTable(settings.partners, AXTCP_PORT);
  const listening = listeningHub(onTcp(url, settings, AXTCP_PORT), "theirs");
  return new HubInterface(callingHub(servers, listening), settings, new Switchboard(servers));
}
