import type { AppTable } from "./app_table.ts";
import type { Session } from "./session.ts";
import type { StationPort } from "./station_port.ts";

/** The rule of a port or an app that would refuse a session if it began now. */
export function ruleAgainst(
  session: Session,
  ports: ReadonlyMap<string, StationPort>,
  apps: AppTable,
): string | undefined {
  const { connection: { remote, port: name }, app, parent } = session;
  const port = ports.get(name);
  const rule = port && portRuleAgainst(session, port);
  if (rule !== undefined || app === undefined) return rule;
  // The node lets its sysop reach every app, from any port.
  return apps.ruleAgainst(app, remote, parent?.sysop ? undefined : port);
}

function portRuleAgainst({ connection, bearer }: Session, port: StationPort): string | undefined {
  const { remote, incoming } = connection;
  // A call from the node to an app has the name of its user's port, but does not use it.
  if (bearer.type === "host") return undefined;
  if (bearer.type === "link" && port.muteReason) return `the port cannot send: ${port.muteReason}`;
  if (!incoming) return port.excludes(remote) ? `the port excludes ${remote}` : undefined;
  if (port.settings.users === 0) return "the port takes no users";
  return port.ruleAgainst(remote, bearer.type === "circuit" ? bearer.node : undefined);
}
