import type { Access } from "../../net/listening/settings.ts";
import type { PortUrl } from "../../net/port_url.ts";
import { KISS_PORT } from "../../net/tcp.ts";
import type { BaseSettings } from "../common/base_settings.ts";
import type { StationInterface } from "../common/interface.ts";
import { HubInterface } from "../partners/hub_interface.ts";
import { listeningHub, tcpListener } from "../partners/stream_hubs.ts";

export function createInterface(url: PortUrl, settings: BaseSettings & Access): StationInterface {
  return new HubInterface(listeningHub(tcpListener(url, settings, KISS_PORT)), settings);
}
