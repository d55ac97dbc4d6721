import { existsSync, readFileSync } from "node:fs";

/** Linux picks its own ports from 32768 up, and macOS and Windows from 49152. */
const FIRST_PORT = 20_000;
const PORT_COUNT = 6000;

/** Held until the test file ends. The kernel frees them even if the process is killed. */
const locks: Deno.Listener[] = [];

/**
 * A TCP and UDP port number that belongs to this test file until it ends, whether or not anything
 * is bound to it. So it can be handed to another program, closed and bound again, or left closed
 * to refuse callers.
 *
 * The kernel never picks it, because it lies below the ephemeral range. Other tests, in any
 * process, pass it over, because its lock is taken: a listener `PORT_COUNT` ports higher.
 */
export function reservePort(): number {
  const bound = boundPorts();
  // A random start makes it unlikely that a port is reused just after its last owner ended.
  const start = Math.floor(Math.random() * PORT_COUNT);
  for (let step = 0; step < PORT_COUNT; step++) {
    const port = FIRST_PORT + (start + step) % PORT_COUNT;
    if (bound.has(port)) continue;
    try {
      locks.push(Deno.listen({ hostname: "127.0.0.1", port: port + PORT_COUNT }));
      return port;
    } catch (error) {
      if (!(error instanceof Deno.errors.AddrInUse)) throw error;
    }
  }
  throw new Error("every port for tests is reserved");
}

/**
 * The ports that other programs use, on Linux. A trial bind would itself be a race: a child that
 * a parallel test is starting holds a copy of every socket until it calls exec.
 */
function boundPorts(): Set<number> {
  const tables = ["tcp", "tcp6", "udp", "udp6"].map((name) => `/proc/net/${name}`);
  const text = tables.filter(existsSync).map((table) => readFileSync(table, "utf8")).join("");
  return new Set([...text.matchAll(/^ *\d+: \w+:(\w+)/gm)].map(([, port]) => parseInt(port, 16)));
}
