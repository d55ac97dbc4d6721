import { UsageError } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { parseHostPort, type PortUrl } from "../../net/port_url.ts";
import type { LoginSettings } from "../common/kind.ts";

/**
 * The login and the TLS files for a broker.
 *
 * @internal Public as part of `PortSettings`.
 */
export interface BrokerAccess extends LoginSettings {
  /** The PEM file of the authority to trust for TLS. */
  readonly ca?: string;
  /** The PEM file of our own certificate. */
  readonly cert?: string;
  /** The PEM file of that certificate's key. */
  readonly key?: string;
}

/** A broker, and the topic that its URL names. */
export interface Broker extends BrokerAccess {
  readonly hostname: string;
  readonly port: number;
  readonly tls: boolean;
  readonly topic: string;
}

const MAX_TOPIC_LENGTH = 512;

/** Reads `mqtt://host:port/topic`, in which `#` is part of the topic. */
export function parseBroker(url: PortUrl, access: BrokerAccess): Broker {
  const { user, password, ca, cert, key } = access;
  // The message must not repeat a password.
  if (url.target.includes("@")) {
    throw new UsageError("a broker's URL takes no login before an @: use user and password");
  }
  const tls = url.scheme === "mqtts";
  const [target, ...levels] = url.target.split("/");
  const place = parseHostPort({ ...url, target }, tls ? 8883 : 1883);
  if (!tls && (ca ?? cert ?? key) !== undefined) {
    throw new UsageError("ca, cert and key are for TLS: write mqtts:// in place of mqtt://");
  }
  if ((cert === undefined) !== (key === undefined)) throw new UsageError("give both cert and key");
  const topic = checkedTopic(levels.join("/").replace(/%23/g, "#").replace(/%2b/gi, "+"));
  return { ...place, tls, topic, user, password, ca, cert, key };
}

export function hasWildcard(topic: string): boolean {
  return /[#+]/.test(topic);
}

function checkedTopic(topic: string): string {
  if (topic.length > MAX_TOPIC_LENGTH || /\p{Cc}/u.test(topic)) {
    throw new UsageError(`a topic is at most ${MAX_TOPIC_LENGTH} printable characters`);
  }
  const levels = topic.split("/");
  const isBad = (level: string, i: number): boolean =>
    hasWildcard(level) && level !== "+" && !(level === "#" && i === levels.length - 1);
  if (!levels.some(isBad)) return topic;
  throw new UsageError(
    `"${printable(topic)}" is no topic: + and # stand alone between slashes, and # comes last`,
  );
}
