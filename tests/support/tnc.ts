import { existsSync } from "node:fs";
import { Running } from "./command.ts";
import { until } from "./until.ts";

export const SOCAT = { programs: ["socat"] };

/** A modem's KISS port. */
export function modem() {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return Object.assign(listener, { url: `tcp://127.0.0.1:${listener.addr.port}` });
}

/** A TNC on a serial line at `path`: its standard input is what it says. */
export async function plugIn(path: string) {
  const tnc = new Running("socat", ["-", `pty,rawer,link=${path}`]);
  await until(() => existsSync(path));
  return tnc;
}
