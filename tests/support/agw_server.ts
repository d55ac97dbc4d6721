import { type Running, startAx } from "./command.ts";

/** Runs `ax serve --agw` on a free port of loopback. */
export async function serveAgw(args: string[], query = ""): Promise<Running & { address: string }> {
  const serving = startAx(["serve", ...args, "--agw", `0${query}`]);
  const listening = /agw: listening on (\S+)/;
  await serving.shows(listening).catch(async (error) => {
    await serving[Symbol.asyncDispose]();
    throw error;
  });
  return Object.assign(serving, { address: listening.exec(serving.stderr)![1] });
}
