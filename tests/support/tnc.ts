import { existsSync } from "node:fs";
import { Running } from "./command.ts";
import { reservePort } from "./reserved_port.ts";
import { until } from "./until.ts";

export const SOCAT = { programs: ["socat"] };

/** A modem's KISS port. Once it is closed, a client that reconnects reaches no other test. */
export function modem() {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: reservePort() });
  return Object.assign(listener, { url: `tcp://127.0.0.1:${listener.addr.port}` });
}

/** A TNC on a serial line at `path`: its standard input is what it says. */
export async function plugIn(path: string) {
  const tnc = new Running("socat", ["-", `pty,rawer,link=${path}`]);
  await until(() => existsSync(path));
  return tnc;
}
