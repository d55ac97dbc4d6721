import { messageOf } from "../core/errors.ts";
import { SettingError } from "../core/schema.ts";
import { checkPortName, sendingPorts } from "./agreement.ts";
import type { IpEntry } from "./ip_schema.ts";
import type { MqttEntry } from "./mqtt_schema.ts";
import type { StationSettings } from "./settings.ts";

type Path = SettingError["path"];
type Networks = Pick<StationSettings, "ip" | "mqtt">;

/** Finds faults in how IP and MQTT go with the rest of a station. */
export function checkNetworks(settings: StationSettings): void {
  if (settings.ip) checkIp(settings, settings.ip);
  if (settings.mqtt) checkMqtt(settings, settings.mqtt);
}

/** What is left of IP and MQTT when only some ports are opened. */
export function networksOn({ ip, mqtt }: Networks, isOpen: (port: string) => boolean): Networks {
  const canRun = ({ port }: { port?: string }): boolean => port === undefined || isOpen(port);
  return {
    ip: ip && canRun(ip) ? { ...ip, routes: ip.routes.filter(canRun) } : undefined,
    mqtt,
  };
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

function checkMqtt(settings: StationSettings, { ports = [], transmit }: MqttEntry): void {
  for (const name of ports) checkPort(settings, ["mqtt", "ports"], name);
  for (const name of transmit ? transmit.ports ?? [undefined] : []) {
    checkSender(settings, ["mqtt", "transmit", ...name ? ["ports"] : []], name);
  }
}

/** Without a name, any port will do. A file without ports gets them from the command line. */
function checkSender(settings: StationSettings, path: Path, name: string | undefined): void {
  const senders = sendingPorts(settings);
  if (name === undefined) {
    if (senders.length > 0 || Object.keys(settings.ports).length === 0) return;
    throw new SettingError(path, "none of the ports can send");
  }
  checkPort(settings, path, name);
  if (!senders.includes(name)) throw new SettingError(path, `port ${name} only receives`);
}

function checkPort(settings: StationSettings, path: Path, name: string): void {
  try {
    checkPortName(settings, name);
  } catch (error) {
    throw new SettingError(path, messageOf(error));
  }
}
