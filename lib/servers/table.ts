import { agwDescriptor } from "./agw/descriptor.ts";
import { aprsDescriptor } from "./aprs/descriptor.ts";
import type { ServerDescriptor } from "./common/descriptor.ts";
import { httpDescriptor } from "./http/descriptor.ts";
import { kissDescriptor } from "./kiss/descriptor.ts";
import { rhpDescriptor } from "./rhp/descriptor.ts";
import { plainDescriptor, telnetDescriptor } from "./telnet/descriptor.ts";
import { tnc2Descriptor } from "./tnc2/descriptor.ts";
import { wa8dedDescriptor } from "./wa8ded/descriptor.ts";

/** Every server, by name. */
export const SERVERS: Readonly<Record<string, ServerDescriptor>> = Object.fromEntries([
  agwDescriptor,
  kissDescriptor,
  aprsDescriptor,
  telnetDescriptor,
  plainDescriptor,
  tnc2Descriptor,
  wa8dedDescriptor,
  rhpDescriptor,
  httpDescriptor,
].map((server) => [server.name, server]));
