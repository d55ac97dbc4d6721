import * as v from "valibot";
import { about, text } from "../../base/schema.ts";
import { LOGIN_SETTINGS, type PortKind, WIRED_DEFAULTS } from "../common/kind.ts";
import type { BrokerAccess } from "./broker.ts";

/** A topic of an MQTT broker as a channel, or the sites that publish under a wildcard. */
export const mqtt: PortKind<BrokerAccess> = {
  schemes: ["mqtt", "mqtts"],
  settings: {
    ...LOGIN_SETTINGS,
    ca: v.optional(about("The PEM file of the authority to trust", text)),
    cert: v.optional(about("The PEM file of our own certificate", text)),
    key: v.optional(about("The PEM file of that certificate's key", text)),
  },
  defaults: WIRED_DEFAULTS,
  fileSettings: ["ca", "cert", "key"],
  // A wildcard names no topic to send to.
  receivesOnly: ({ target }) => /[#+]|%23|%2b/i.test(target),
  async load() {
    const { MqttInterface } = await import("./mqtt_interface.ts");
    return { createInterface: (url, settings) => new MqttInterface(url, settings) };
  },
};
