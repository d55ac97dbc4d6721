import { printable } from "../base/printable.ts";
import { SettingError } from "../base/schema.ts";
import type { NetRomOptions } from "../protocols/netrom/settings.ts";
import { planPort } from "../features/station.ts";
import { checkPorts, type Path, sendingPorts } from "./agreement.ts";
import type { IpEntry } from "./ip_schema.ts";
import type { MqttEntry } from "./mqtt_schema.ts";
import type { StationSettings } from "./settings.ts";

/** Finds faults in how NET/ROM, IP and MQTT go with the rest of a station. */
export function checkNetworks(settings: StationSettings): void {
  if (settings.netrom) checkLocks(settings, settings.netrom);
  if (settings.ip) checkIp(settings, settings.ip);
  if (settings.mqtt) checkMqtt(settings, settings.mqtt);
}

/** Finds locked neighbours and routes that no port would ever carry. */
function checkLocks({ ports }: StationSettings, netrom: NetRomOptions): void {
  for (const key of ["neighbours", "routes"] as const) {
    for (const [index, { port }] of (netrom[key] ?? []).entries()) {
      if (Object.hasOwn(ports, port) && planPort(port, ports[port]).settings.quality > 0) continue;
      const problem = `no port named "${printable(`${port}`)}" has NET/ROM; give it a quality`;
      throw new SettingError(["netrom", key, index, "port"], problem);
    }
  }
}

function checkIp(settings: StationSettings, { address, port, tun, slip, routes }: IpEntry): void {
  checkSender(settings, ["ip", "port"], port);
  const [own] = address.split("/");
  if (!tun && !slip) throw new SettingError(["ip", "tun"], "without it, IP needs a slip line");
  if (slip && ((slip.address ?? own) === own) !== !tun) {
    throw new SettingError(
      ["ip", "slip", "address"],
      tun
        ? "give the machine on the line an address of its own, or set tun: false"
        : `with tun: false, the machine on the line is ${own}; leave this out`,
    );
  }
  for (const [index, { to, gateway, call, port }] of routes.entries()) {
    const path = ["ip", "routes", index];
    if (port !== undefined) checkSender(settings, [...path, "port"], port);
    if (gateway !== undefined && call !== undefined) {
      throw new SettingError(path, "give either a gateway or a call");
    }
    if (to === "0.0.0.0/0" && (gateway ?? call) === undefined) {
      throw new SettingError(path, "a default route needs a gateway or a call");
    }
    if (routes.findIndex((other) => other.to === to) < index) {
      throw new SettingError([...path, "to"], `there is a route to ${to} already`);
    }
  }
}

function checkMqtt(settings: StationSettings, { ports, transmit }: MqttEntry): void {
  checkPorts(settings, ["mqtt", "ports"], ports);
  for (const name of transmit ? transmit.ports ?? [undefined] : []) {
    checkSender(settings, ["mqtt", "transmit", ...name ? ["ports"] : []], name);
  }
}

/** Without a name, any port will do. A file without ports gets them from the command line. */
function checkSender(settings: StationSettings, path: Path, name: string | undefined): void {
  const senders = sendingPorts(settings);
  if (name !== undefined) return checkPorts(settings, path, [name], senders);
  if (senders.length > 0 || Object.keys(settings.ports).length === 0) return;
  throw new SettingError(path, "none of the ports can send");
}
