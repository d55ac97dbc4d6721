import type { LinkStats } from "../ax25/connection/carrier.ts";
import type { Station } from "./station.ts";

/** A link that is up, as plain data. One that an engine runs lacks the {@link LinkStats}. */
export interface LinkView extends Partial<LinkStats> {
  readonly port: string;
  readonly local: string;
  readonly remote: string;
  /** Whether the other end called. */
  readonly incoming: boolean;
  readonly state: "connected" | "closing" | "closed";
  /** Bytes that the other end has yet to confirm. */
  readonly pending: number;
}

/** A station's links as they are now, the oldest first. */
export function listLinks({ connections }: Station): LinkView[] {
  return connections.map(({ port, local, remote, incoming, state, stats: { pending, link } }) => (
    { port, local: `${local}`, remote: `${remote}`, incoming, state, pending, ...link }
  ));
}
