import type { Command } from "./command_line/command.ts";

/** Each is loaded only when it is needed, which keeps start-up short. */
export const SUBCOMMANDS: Readonly<Record<string, () => Promise<Command>>> = {
  connect: async () => (await import("./commands/connect.ts")).command,
  console: async () => (await import("./commands/console.ts")).command,
  decode: async () => (await import("./commands/decode.ts")).command,
  monitor: async () => (await import("./commands/monitor/monitor.ts")).command,
  beacon: async () => (await import("./commands/beacon.ts")).command,
  digi: async () => (await import("./commands/digi/digi.ts")).command,
  serve: async () => (await import("./commands/serve/serve.ts")).command,
  config: async () => (await import("./commands/config/config.ts")).command,
  heard: async () => (await import("./commands/heard.ts")).command,
  sysop: async () => (await import("./commands/sysop.ts")).command,
  ports: async () => (await import("./commands/ports.ts")).command,
  completions: async () => (await import("./commands/completions.ts")).commandFor(loadProgram),
  man: async () => (await import("./commands/man.ts")).commandFor(loadProgram),
};

/** The command `ax`, with some or all of its subcommands. */
export async function loadProgram(names: string[] = Object.keys(SUBCOMMANDS)): Promise<Command> {
  const subcommands: Record<string, Command> = {};
  for (const name of names) subcommands[name] = await SUBCOMMANDS[name]();
  return { description: "AX.25 packet radio from the command line", subcommands };
}
