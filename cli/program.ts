import type { Command } from "./command_line/command.ts";

/** Each is loaded only when it is needed, which keeps start-up short. */
export const SUBCOMMANDS: Readonly<Record<string, () => Promise<Command>>> = {
  connect: async () => (await import("./connect.ts")).command,
  console: async () => (await import("./console.ts")).command,
  decode: async () => (await import("./decode.ts")).command,
  monitor: async () => (await import("./monitor.ts")).command,
  beacon: async () => (await import("./beacon.ts")).command,
  digi: async () => (await import("./digi.ts")).command,
  serve: async () => (await import("./serve.ts")).command,
  config: async () => (await import("./config.ts")).command,
  heard: async () => (await import("./heard.ts")).command,
  sysop: async () => (await import("./sysop.ts")).command,
  ports: async () => (await import("./ports.ts")).command,
  completions: async () => (await import("./completions.ts")).commandFor(loadProgram),
  man: async () => (await import("./man.ts")).commandFor(loadProgram),
};

/** The command `ax`, with some or all of its subcommands. */
export async function loadProgram(names: string[] = Object.keys(SUBCOMMANDS)): Promise<Command> {
  const subcommands: Record<string, Command> = {};
  for (const name of names) subcommands[name] = await SUBCOMMANDS[name]();
  return { description: "AX.25 packet radio from the command line", subcommands };
}
