/**
 * A client of AGW packet engines, such as Dire Wolf.
 *
 * @module
 */
export type { AgwHeard } from "./agw/heard.ts";
export type { AgwCapabilities, AgwPort, AgwVersion } from "./agw/replies.ts";
export { AgwClient } from "./interfaces/agw/client.ts";
export type { AgwEvents, AgwLinkEnds, AgwMonitored } from "./interfaces/agw/events.ts";
export { type AgwHandler, type AgwHandlers, debugHandler } from "./interfaces/agw/handlers.ts";
export type {
  AgwClientOptions,
  AgwListenOptions,
  AgwPortOptions,
  AgwRouteOptions,
} from "./interfaces/agw/options.ts";
export { AgwTimeoutError } from "./interfaces/agw/session.ts";
