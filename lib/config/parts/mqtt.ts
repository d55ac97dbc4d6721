import { UsageError } from "../../base/errors.ts";
import type { MqttSettings } from "../../features/mqtt/settings.ts";
import type { StationEvent } from "../../station/events.ts";
import { sendingPorts } from "../agreement.ts";
import { logAs, type Part, type Stop } from "../part.ts";

export const mqtt: Part<MqttSettings> = {
  pieces(settings): MqttSettings[] {
    if (!settings.mqtt) return [];
    const { site = settings.call, transmit } = settings.mqtt;
    if (site === undefined) throw new UsageError("mqtt: a station with no call needs a site");
    if (transmit && settings.call === undefined) {
      throw new UsageError("mqtt.transmit: nothing is sent without a call");
    }
    const ports = transmit && transmit.ports || sendingPorts(settings);
    return [{ ...settings.mqtt, site, transmit: transmit && { ...transmit, ports } }];
  },

  label: (): string => "MQTT",

  async start(settings, { station, report, watchers }): Promise<Stop> {
    const { MqttService } = await import("../../features/mqtt/service.ts");
    const log = logAs("mqtt", report);
    const service = new MqttService(station, settings, log);
    const tell = (event: StationEvent): void => service.tell(event);
    watchers.add(tell);
    return (): Promise<void> => {
      watchers.delete(tell);
      return service.close();
    };
  },
};
