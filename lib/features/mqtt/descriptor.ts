import * as v from "valibot";
import { UsageError } from "../../base/errors.ts";
import { about, converted, integer, listOf, parsed, section, text } from "../../base/schema.ts";
import { parseCallPattern } from "../../ax25/frame/call_pattern.ts";
import { parsePortUrl } from "../../net/port_url.ts";
import { hasWildcard, parseBroker } from "../../ports/mqtt/broker.ts";
import type { StationEvent } from "../../station/events.ts";
import { checkPorts, checkSender, sendingPorts } from "../common/checks.ts";
import { type Enabled, type Feature, logAs } from "../common/descriptor.ts";
import {
  either,
  filter,
  isMap,
  path,
  portNames,
  type Schema,
  unlessOff,
} from "../common/fields.ts";

const url = about(
  "The broker and the start of the topics, as in mqtt://broker/ax",
  parsed((text) => {
    if (!/^mqtts?:\/\//i.test(text.trim())) {
      throw new UsageError("must start with mqtt:// or mqtts://, as in mqtt://broker");
    }
    if (text.includes("?")) throw new UsageError("write its settings as keys, and not after a ?");
    if (!hasWildcard(parseBroker(parsePortUrl(text), {}).topic)) return text.trim();
    throw new UsageError("a station publishes under one topic, so it takes no # or +");
  }),
);

const site = parsed((text) => {
  if (/^[\w.-]{1,32}$/.test(text)) return text;
  throw new UsageError("a site's name is up to 32 letters, digits, dots and dashes");
});

const callPatterns = listOf(parsed(parseCallPattern), 64);

const transmit = unlessOff({
  ports: v.optional(about("The ports to send on; by default, all that can send", portNames)),
  calls: v.optional(
    about("The sources that frames may have; by default, our callsign", callPatterns),
  ),
  rate: v.optional(about("The most frames a minute on one port", integer(1, 6000)), 10),
});

const mqttSettings = (folder: string) =>
  section({
    url,
    site: v.optional(about("The station's name in topics; its call by default", site)),
    user: v.optional(about("The login at the broker", text)),
    password: v.optional(about("The password of that login", text)),
    ca: v.optional(about("The PEM file of the authority to trust", path(folder))),
    cert: v.optional(about("The PEM file of the station's own certificate", path(folder))),
    key: v.optional(about("The PEM file of that certificate's key", path(folder))),
    ports: v.optional(about("The ports that are published; by default, all", portNames)),
    filter: v.optional(about("Which frames are published; by default, all", filter)),
    buffer: v.optional(about("How many messages may wait", integer(1, 100_000)), 10_000),
    transmit: v.optional(about("Whether and how frames from a topic are sent", transmit), false),
  });

type MqttEntry = v.InferOutput<ReturnType<typeof mqttSettings>>;

/** Which requests to transmit are followed. */
export type MqttTransmitSettings = Enabled<MqttEntry["transmit"]> & { ports: readonly string[] };

/** The `mqtt` key, with the defaults that depend on the rest of the station. */
export interface MqttSettings extends MqttEntry {
  readonly site: string;
  readonly transmit: MqttTransmitSettings | false;
}

/** Publishes frames and events to a broker. */
export const mqttDescriptor: Feature<"mqtt", MqttEntry | undefined, MqttSettings> = {
  name: "mqtt",
  stage: "logging",
  settings: (folder) =>
    v.optional(about("A broker that is told what is heard", mqttSchema(folder))),
  check({ ports, transmit }, station) {
    checkPorts(station, ["mqtt", "ports"], ports);
    for (const name of transmit ? transmit.ports ?? [undefined] : []) {
      checkSender(station, ["mqtt", "transmit", ...name ? ["ports"] : []], name);
    }
  },
  forTrial: () => undefined,
  instances(mqtt, station) {
    if (!mqtt) return [];
    const { site = station.call, transmit } = mqtt;
    if (site === undefined) throw new UsageError("mqtt: a station with no call needs a site");
    if (transmit && station.call === undefined) {
      throw new UsageError("mqtt.transmit: nothing is sent without a call");
    }
    const ports = transmit && transmit.ports || sendingPorts(station);
    return [{ ...mqtt, site, transmit: transmit && { ...transmit, ports } }];
  },
  label: () => "MQTT",
  async load() {
    const { MqttService } = await import("./service.ts");
    return (settings, { station, report, watchers }) => {
      const log = logAs("mqtt", report);
      const service = new MqttService(station, settings, log);
      const tell = (event: StationEvent): void => service.tell(event);
      watchers.add(tell);
      return (): Promise<void> => {
        watchers.delete(tell);
        return service.close();
      };
    };
  },
};

function mqttSchema(folder: string): Schema<MqttEntry> {
  const keys = mqttSettings(folder);
  const full = v.pipe(
    keys,
    converted((settings) => {
      parseBroker(parsePortUrl(settings.url), settings);
      return settings;
    }),
  );
  const short = v.pipe(url, v.transform((url) => v.parse(keys, { url })));
  return either<MqttEntry>([url, keys], (input) => isMap(input) ? full : short);
}
