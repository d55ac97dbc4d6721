import { APRS_DESTINATION } from "../../protocols/aprs/encode.ts";
import { lineForInternet } from "../../protocols/aprs/igate_rules.ts";
import { encodeIsLine, parseIsLine } from "../../protocols/aprs/aprs_is.ts";
import { messageOf, UsageError } from "../../base/errors.ts";
import { type ThrottledLog, throttledLog } from "../../base/throttled_log.ts";
import { repeat } from "../../base/wait.ts";
import { createFrame } from "../../ax25/frame/create.ts";
import { all, isReceived, type Matcher } from "../../ax25/frame/matchers.ts";
import type { Station } from "../../station/station.ts";
import { parseFilter } from "../../analysis/text/filter.ts";
import { beaconInfo } from "../beacons/beacon.ts";
import { Downlink } from "./downlink.ts";
import { type Dial, IsClient } from "./is_client.ts";
import type { IgateSettings } from "./descriptor.ts";

/** A gateway between a station's ports and APRS-IS. It starts at once, and runs until closed. */
export class Igate {
  readonly #station: Station;
  readonly #client: IsClient;
  readonly #downlink: Downlink | undefined;
  readonly #log: (message: string) => void;
  readonly #complain: ThrottledLog;
  readonly #closed = new AbortController();
  #beaconing = false;

  constructor(
    station: Station,
    settings: IgateSettings,
    log: (message: string) => void,
    dial?: Dial,
  ) {
    const { clock, router, ports } = station;
    const call = settings.call ?? station.call?.toString();
    if (call === undefined) throw new UsageError("an iGate needs a callsign to log in with");
    const passes: Matcher = settings.filter === undefined ? all() : parseFilter(settings.filter);
    const { server, passcode, transmit, serverfilter: serverFilter } = settings;
    this.#station = station;
    this.#log = log;
    this.#complain = throttledLog(log, clock);
    this.#downlink = transmit ? new Downlink(transmit, ports) : undefined;
    this.#client = new IsClient(server, { call, passcode, serverFilter }, {
      clock,
      dial,
      log,
      verified: (): void => this.#startBeacon(call, settings.beacon),
      packet: (line): void => this.#deliver(line),
    });
    const listening = router.on(isReceived, (frame, port) => {
      if (settings.ports?.includes(port.name) === false || port.excludes(frame.src)) return;
      this.#downlink?.heard(frame, port, clock.now());
      if (!passes(frame, port, "rx")) return;
      const line = lineForInternet(frame, this.#downlink?.serves(port) ? "qAR" : "qAO", call);
      if (line) this.#client.send(line);
    });
    this.#closed.signal.addEventListener("abort", () => listening.close());
  }

  /** Resolves when the first login has been answered, or has failed. */
  get firstAttempt(): Promise<void> {
    return this.#client.firstAttempt;
  }

  close(): Promise<void> {
    this.#closed.abort();
    return this.#client.close();
  }

  /** The first beacon follows the first login. Later logins bring no extra ones. */
  #startBeacon(src: string, beacon: IgateSettings["beacon"]): void {
    if (!beacon || this.#beaconing) return;
    this.#beaconing = true;
    const info = beaconInfo(beacon.text);
    const line = encodeIsLine(createFrame({ src, dest: APRS_DESTINATION, via: "TCPIP*", info }));
    const send = (): Promise<void> => Promise.resolve(void (line && this.#client.send(line)));
    send();
    repeat(this.#station.clock, beacon.every, send, this.#closed.signal);
  }

  #deliver(line: Uint8Array): void {
    const packet = this.#downlink && !this.#closed.signal.aborted && parseIsLine(line);
    const delivery = packet && this.#downlink?.fromInternet(packet, this.#station.clock.now());
    if (!delivery) return;
    const port = this.#station.ports.get(delivery.port);
    const label = port?.label ?? delivery.port;
    const refused = (why: string): void =>
      this.#complain(`not sent on ${label} (${why}) ${packet}`, why);
    if ("refusal" in delivery) return refused(delivery.refusal);
    port?.send(delivery.frame).then(
      () => this.#log(`sent on ${label} ${delivery.frame}`),
      (error) => refused(messageOf(error)),
    );
  }
}
