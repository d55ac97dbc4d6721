/**
 * A client of AGW packet engines, such as Dire Wolf.
 *
 * @module
 */
export type { AgwHeard } from "./protocols/agw/heard.ts";
export type { AgwCapabilities, AgwPort, AgwVersion } from "./protocols/agw/replies.ts";
export { AgwClient } from "./ports/agw/client.ts";
export type { AgwEvents, AgwLinkEnds, AgwMonitored } from "./ports/agw/events.ts";
export { type AgwHandler, type AgwHandlers, debugHandler } from "./ports/agw/handlers.ts";
export type {
  AgwClientOptions,
  AgwListenOptions,
  AgwPortOptions,
  AgwRouteOptions,
} from "./ports/agw/client.ts";
export { AgwTimeoutError } from "./ports/agw/session.ts";
