import type { BrokerAccess } from "../../ports/mqtt/broker.ts";

/** Which requests to transmit are followed. */
export interface MqttTransmitSettings {
  readonly ports: readonly string[];
  /** Patterns of the sources that frames may have. By default, the port's callsign with any SSID. */
  readonly calls?: readonly string[];
  /** The most frames in a minute on one transmitter. */
  readonly rate: number;
}

/** What a station publishes, and where. */
export interface MqttSettings extends BrokerAccess {
  readonly url: string;
  /** The station's name among those of the broker. */
  readonly site: string;
  readonly ports?: readonly string[];
  readonly filter?: string;
  /** How many messages may wait for the broker. */
  readonly buffer: number;
  readonly transmit: MqttTransmitSettings | false;
}
