import { appsDescriptor } from "./apps/descriptor.ts";
import { beaconsDescriptor, idDescriptor } from "./beacons/descriptor.ts";
import { digiDescriptor } from "./digi/descriptor.ts";
import { heardDescriptor } from "./heard/descriptor.ts";
import { igateDescriptor } from "./igate/descriptor.ts";
import { ipDescriptor } from "./ip/descriptor.ts";
import { logDescriptor } from "./log/descriptor.ts";
import { mqttDescriptor } from "./mqtt/descriptor.ts";
import { netRomDescriptor } from "./netrom/descriptor.ts";
import { pipesDescriptor } from "./pipes/descriptor.ts";

/** The features, in the order of their keys in the station file. */
export const FEATURES = [
  logDescriptor,
  appsDescriptor,
  beaconsDescriptor,
  idDescriptor,
  heardDescriptor,
  digiDescriptor,
  pipesDescriptor,
  igateDescriptor,
  netRomDescriptor,
  ipDescriptor,
  mqttDescriptor,
] as const;
