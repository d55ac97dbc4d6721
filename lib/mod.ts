/**
 * AX.25 packet radio.
 *
 * @module
 */
import "./schemes.ts";

export { Application } from "./apps/application.ts";
export { type Command, CommandRouter, type CommandRouterOptions } from "./apps/command_router.ts";
export { type CloseReason, ConnectionError, type LinkStats } from "./core/carrier.ts";
export type { Clock, Timer } from "./core/clock.ts";
export type { Connection, ConnectionStats } from "./core/connection.ts";
export { AxError, UsageError } from "./core/errors.ts";
export { joinConnections, type JoinOptions } from "./core/join.ts";
export type { CallHandler } from "./core/serve.ts";
export type { WaitOptions } from "./core/wait.ts";
export { Address, type AddressLike } from "./frame/address.ts";
export type { CommandResponse, FrameType, Modulo } from "./frame/control.ts";
export { createFrame, type FrameOptions } from "./frame/create.ts";
export { decodeFrame } from "./frame/decode.ts";
export { encodeFrame } from "./frame/encode.ts";
export { BadFrame, Frame } from "./frame/frame.ts";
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
} from "./frame/matchers.ts";
export type { Hop, PathLike } from "./frame/path.ts";
export { parseFilter } from "./trace/filter.ts";
export type { Packet } from "./capture/packet.ts";
export type {
  DropCause,
  DropDetails,
  Interface,
  InterfaceContext,
  Reception,
} from "./interfaces/interface.ts";
export type { PortUrl } from "./interfaces/port_url.ts";
export { registerScheme, type Scheme } from "./interfaces/schemes.ts";
export type { PortSettings, PortSettingsOptions } from "./interfaces/settings.ts";
export type {
  NetRomNeighbourOptions,
  NetRomOptions,
  NetRomRouteOptions,
} from "./netrom/settings.ts";
export type { NetRomNeighbour, NetRomNode, NetRomRoute, NetRomStats } from "./netrom/views.ts";
export type { AppOptions, RunningApp, StartedApp } from "./station/app.ts";
export type { StationEvent } from "./station/events.ts";
export type { IncomingCall, ListenOptions } from "./station/listeners.ts";
export type { NetRom, NetRomCircuit, NetRomCircuitOptions } from "./station/netrom.ts";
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
export { type App, type AppContext, Station } from "./station/station.ts";
export type { Subscription } from "./station/subscription.ts";
