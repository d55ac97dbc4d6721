// How to reach an engine, and the requests that it answers.
import { AGW_PORT } from "../../protocols/agw/message.ts";
import { type AgwLogin, encodeLogin } from "../../protocols/agw/requests.ts";
import { AxError, messageOf } from "../../base/errors.ts";
import type { PortUrl } from "../../net/port_url.ts";
import { tcpTransport } from "../../net/tcp.ts";
import type { OpenTransport } from "../../net/transport.ts";
import type { AgwSession, Request } from "./session.ts";
import { type AgwHeard, decodeHeard, HEARD_RECORDS } from "../../protocols/agw/heard.ts";
import type { AgwMessage } from "../../protocols/agw/message.ts";
import {
  type AgwCapabilities,
  type AgwPort,
  type AgwVersion,
  decodeCapabilities,
  decodeCount,
  decodePorts,
  decodeRegistered,
  decodeVersion,
} from "../../protocols/agw/replies.ts";
import { Address } from "../../ax25/frame/address.ts";

/** The address in a header, however the engine spells it. */
export function addressIn(call: string): Address {
  return Address.lenient(call.trim().toUpperCase());
}

/** `port` is only for QtSoundModem, which ignores all that names a port that is off. */
export function askVersion(port: number = 0): Request<AgwVersion> {
  return ofEngine("version", "R", port, decodeVersion);
}

export function askPorts(port: number = 0): Request<AgwPort[]> {
  return ofEngine("ports", "G", port, decodePorts);
}

export function askCapabilities(port: number): Request<AgwCapabilities> {
  return ofPort("capabilities", "g", port, decodeCapabilities);
}

export function askPortCount(port: number): Request<number> {
  return ofPort("outstanding", "y", port, decodeCount);
}

/** Gathers the records as they come, since some engines do not pad the list. */
export function askHeard(port: number, records: (AgwHeard | undefined)[]): Request<true> {
  return ofPort(
    "heard",
    "H",
    port,
    (data) => records.push(decodeHeard(data)) >= HEARD_RECORDS || undefined,
  );
}

export function askLinkCount(port: number, from: Address, to: Address): Request<number> {
  const request = ofPort("outstanding", "Y", port, decodeCount);
  return {
    ...request,
    message: { ...request.message, from: `${from}`, to: `${to}` },
    matches: (reply): boolean =>
      request.matches(reply) && from.equals(addressIn(reply.from)) &&
      to.equals(addressIn(reply.to)),
  };
}

export function askToRegister(port: number, call: Address): Request<boolean> {
  return {
    name: "register",
    message: { kind: "X", port, from: `${call}` },
    // Old versions of QtSoundModem answer in lower case.
    matches: ({ kind, from }): boolean =>
      kind.toUpperCase() === "X" && call.equals(addressIn(from)),
    read: ({ data }): boolean | undefined => decodeRegistered(data),
  };
}

type Decode<T> = (data: Uint8Array) => T | undefined;

function ofEngine<T>(name: string, kind: string, port: number, decode: Decode<T>): Request<T> {
  return {
    name,
    message: { kind, port },
    matches: (reply): boolean => reply.kind === kind,
    read: ({ data }): T | undefined => decode(data),
  };
}

function ofPort<T>(name: string, kind: string, port: number, decode: Decode<T>): Request<T> {
  const matches = (reply: AgwMessage): boolean => reply.kind === kind && reply.port === port;
  return { ...ofEngine(name, kind, port, decode), matches };
}

export function engineTransport(url: PortUrl): OpenTransport {
  return tcpTransport(url, AGW_PORT, "is the engine running, with AGW on that port?");
}

/**
 * Logs in, if there is a login, and asks a first question. No engine answers a login, so only
 * that question shows whether it has let us in.
 */
export async function logInAndAsk<T>(
  session: AgwSession,
  login: AgwLogin | undefined,
  request: Request<T>,
): Promise<T> {
  if (login) session.post({ kind: "P", data: encodeLogin(login) });
  try {
    return await session.ask(request);
  } catch (cause) {
    const cure = login
      ? "check the user and password"
      : "is it an AGW port, and open without a password?";
    throw new AxError(`${messageOf(cause)}; ${cure}`, { cause });
  }
}
