import * as v from "valibot";
import { integer, list, section, validate } from "../base/schema.ts";
import { appSchema } from "./app_schema.ts";
import { beaconSchema, idSchema } from "./beacon_schema.ts";
import { checkAgreement } from "./agreement.ts";
import { DIGI_KEYS } from "./digi_schema.ts";
import { about, address, path, unlessOff } from "./fields.ts";
import { igateSchema } from "./igate_schema.ts";
import { ipSchema } from "./ip_schema.ts";
import { checkListeners } from "./listen_agreement.ts";
import { listenSchema, loginsSchema } from "./listen_schema.ts";
import { mqttSchema } from "./mqtt_schema.ts";
import { netRomEntrySchema } from "./netrom_schema.ts";
import { checkNetworks } from "./network_agreement.ts";
import { pipeSchema } from "./pipe_schema.ts";
import { portsSchema } from "./port_schema.ts";
import { checkRelays } from "./relay_agreement.ts";
import type { StationSettings } from "./settings.ts";

const MAX_BEACONS = 64;
const MAX_PIPES = 256;
const MAX_APPS = 256;
const MAX_HEARD = 100_000;

type Unbranded = Omit<StationSettings, symbol>;

/** The one schema of a station, for its file and for flags. Paths are relative to `folder`. */
export function stationSchema(folder: string): v.GenericSchema<unknown, Unbranded> {
  const heard = unlessOff({
    size: v.optional(about("How many stations it holds", integer(1, MAX_HEARD)), 1000),
  });
  // A heading whose entries are all commented out is null.
  return section({
    call: v.optional(about("The station's callsign, as in N0CALL-1", address)),
    alias: v.optional(about("A second name for the app at the station's own address", address)),
    data: v.optional(about("The folder for mail and the heard list", path(folder))),
    log: v.optional(about("A file for connections and other events", path(folder))),
    ports: v.nullish(about("The ports, by name", portsSchema(folder)), {}),
    apps: v.nullish(about("What answers calls", list(appSchema(folder), MAX_APPS)), []),
    beacons: v.nullish(about("Scheduled beacons", list(beaconSchema(folder), MAX_BEACONS)), []),
    id: v.nullish(about("The ID beacon, or false for none", idSchema), {}),
    heard: v.nullish(about("The heard list, or false for none", heard), {}),
    digi: v.nullish(about("The digipeater: true, or its settings", unlessOff(DIGI_KEYS)), false),
    pipes: v.nullish(about("What is copied between ports", list(pipeSchema, MAX_PIPES)), []),
    igate: v.optional(about("A gateway to APRS-IS", igateSchema)),
    netrom: v.nullish(
      about(
        "Settings for the ports that have a quality, or false for no NET/ROM",
        netRomEntrySchema,
      ),
      {},
    ),
    ip: v.optional(about("IP over AX.25", ipSchema(folder))),
    mqtt: v.optional(about("A broker that is told what is heard", mqttSchema(folder))),
    listen: v.nullish(about("Where other programs connect", listenSchema(folder)), {}),
    logins: v.nullish(about("Who may log in to the listeners", loginsSchema()), {}),
  });
}

/** Checks what a station file or flags say, and throws a `SettingError` for the first fault. */
export function parseSettings(written: unknown, folder: string): StationSettings {
  const settings = validate(stationSchema(folder), written) as StationSettings;
  checkAgreement(settings);
  checkRelays(settings);
  checkNetworks(settings);
  checkListeners(settings);
  return settings;
}
