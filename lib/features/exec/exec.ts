import type { Connection } from "../../ax25/connection/connection.ts";
import { UsageError } from "../../base/errors.ts";
import { refusalLog } from "../../base/throttled_log.ts";
import type { Address } from "../../ax25/frame/address.ts";
import { callMatcher } from "../../ax25/frame/call_pattern.ts";
import type { App } from "../../station/station.ts";
import { checkedApp } from "../../station/apps/checked_app.ts";
import { pipeCaller, Program } from "./program.ts";
import { signalFamily } from "../../platform/processes.ts";
import type { Checked, Written } from "../../base/schema.ts";
import { EXEC_SETTINGS } from "./descriptor.ts";

/** Picks a caller's program by the first rule that matches. Undefined means refused. */
function programChooser(
  settings: Checked<typeof EXEC_SETTINGS>,
): (caller: Address) => Program | undefined {
  const { cwd, env } = settings;
  const fallback = settings.command && new Program(settings.command, cwd, env);
  const rules = settings.rules.map(({ from, command, deny }, at) => {
    if (deny ? command : !command && !fallback) {
      throw new UsageError(`rules.${at}: give it either a command or deny`);
    }
    const program = deny ? undefined : command ? new Program(command, cwd, env) : fallback;
    return { matches: callMatcher(from), program };
  });
  if (!fallback && rules.length === 0) {
    throw new UsageError("exec needs a command, such as [fortune]");
  }
  return (caller) => {
    if (!caller.legal) return undefined;
    const rule = rules.find(({ matches }) => matches(caller));
    return rule ? rule.program : fallback;
  };
}

/** @internal Derived from the descriptor. */
type ExecOptions = Written<typeof EXEC_SETTINGS>;

/**
 * Runs a program for each caller, with the link as its standard input and output.
 *
 * ```ts
 * import { Station } from "@ax25/ax";
 * import { exec } from "@ax25/ax/apps";
 *
 * const station = await Station.open({ call: "N0CALL", ports: { vhf: "/dev/ttyUSB0" } });
 * station.addApp(exec, { settings: { command: ["echo", "Hello {callsign}"] } });
 * ```
 */
export const exec: App<ExecOptions> = checkedApp(
  "exec",
  EXEC_SETTINGS,
  (settings, context) => {
    const { raw, users, guests } = settings;
    const programFor = programChooser(settings);
    const children = new Set<Deno.ChildProcess>();
    const logRefusal = refusalLog(context.log, context.station.clock);
    const hasRoom = (caller: Address): boolean => {
      if (children.size >= users) logRefusal(caller, `users: ${users}`);
      return children.size < users;
    };
    return {
      accept: ({ remote }): boolean => !!programFor(remote) && hasRoom(remote),
      excludes: (remote): boolean => !programFor(remote),
      async serve(caller: Connection): Promise<void> {
        if (caller.guest && !guests) return await caller.writeLine("Guests cannot use this.");
        // A caller that did not come over the air has not been through `accept`.
        const program = programFor(caller.remote);
        if (!program) return await caller.writeLine("This service is not open to you.");
        if (!hasRoom(caller.remote)) return await caller.writeLine("Busy; try again later.");
        const child = program.spawn(caller);
        const log = (message: string): void =>
          context.log(`${program.name} for ${caller.remote}: ${message}`);
        children.add(child);
        await pipeCaller(caller, child, { raw, log }).finally(() => children.delete(child));
      },
      stop: (): void => children.forEach(({ pid }) => signalFamily(pid, "SIGKILL")),
    };
  },
);
