/**
 * AX.25 packet radio.
 *
 * @module
 */

export { Application } from "./station/apps/application.ts";
export {
  type Command,
  CommandRouter,
  type CommandRouterOptions,
} from "./station/apps/command_router.ts";
export { type CloseReason, ConnectionError, type LinkStats } from "./ax25/connection/carrier.ts";
export type { Clock, Timer } from "./base/clock.ts";
export type { Connection, ConnectionStats } from "./ax25/connection/connection.ts";
export { AxError, UsageError } from "./base/errors.ts";
export { joinConnections, type JoinOptions } from "./ax25/connection/join.ts";
export type { CallHandler } from "./ax25/connection/serve.ts";
export type { WaitOptions } from "./base/wait.ts";
export { Address, type AddressLike } from "./ax25/frame/address.ts";
export type { CommandResponse, FrameType, Modulo } from "./ax25/frame/control.ts";
export { createFrame, type FrameOptions } from "./ax25/frame/create.ts";
export { decodeFrame } from "./ax25/frame/decode.ts";
export { encodeFrame } from "./ax25/frame/encode.ts";
export { BadFrame, Frame } from "./ax25/frame/frame.ts";
export {
  all,
  any,
  type Direction,
  hasDest,
  hasPath,
  hasPid,
  hasSrc,
  hasType,
  isIFrame,
  isLinkFrame,
  isReceived,
  isSent,
  isSFrame,
  isUFrame,
  type Matcher,
  needsRepeatFrom,
  not,
  onGateway,
  onPort,
  type PortInfo,
  repeatsCompleted,
} from "./ax25/frame/matchers.ts";
export type { Hop, PathLike } from "./ax25/frame/path.ts";
export { parseFilter } from "./analysis/text/filter.ts";
export type { Packet } from "./ax25/packet.ts";
export type {
  DropCause,
  DropDetails,
  InterfaceContext,
  Reception,
} from "./ports/common/interface.ts";
export type { Interface } from "./ports/interface.ts";
export type { PortUrl } from "./net/port_url.ts";
export type { Scheme, SchemeDescriptor } from "./ports/script_scheme.ts";
export type { PortSettings, PortSettingsOptions } from "./ports/settings.ts";
export type {
  NetRomNeighbourOptions,
  NetRomOptions,
  NetRomRouteOptions,
} from "./protocols/netrom/settings.ts";
export type {
  NetRomNeighbour,
  NetRomNode,
  NetRomRoute,
  NetRomStats,
} from "./protocols/netrom/views.ts";
export type { AppOptions, RunningApp, StartedApp } from "./station/app.ts";
export type { StationEvent } from "./station/events.ts";
export type { IncomingCall, ListenOptions } from "./station/listeners.ts";
export type { NetRom, NetRomCircuit, NetRomCircuitOptions } from "./protocols/netrom/api.ts";
export type {
  ConnectOptions,
  RouteOptions,
  SendUIOptions,
  StationOptions,
} from "./station/options.ts";
export type { PacketLink, PacketProtocol } from "./station/packet_links.ts";
export type { Port } from "./station/port.ts";
export type { PortStats } from "./station/port_stats.ts";
export type { PortOptions } from "./station/port_table.ts";
export type { Notifier, Router } from "./station/router.ts";
export type { App, AppContext } from "./station/station.ts";
export { registerScheme } from "./features/port_kinds.ts";
export { Station } from "./features/station.ts";
export type { Subscription } from "./station/subscription.ts";
