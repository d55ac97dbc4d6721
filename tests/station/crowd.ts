import type { Connection } from "@ax25/ax";
import { payload } from "../support/payload.ts";
import { Simulation } from "../support/simulation.ts";

export const HOUR = 3_600_000;

export async function pump(link: Connection) {
  for (;;) await link.write(payload(1024));
}

/** How many bytes each user moves in an hour, and how many links fail. */
export function crowd(users: number, direction: "download" | "upload", seed: number) {
  const simulation = new Simulation({ seed });
  const moved = new Map<string, number>();
  let failures = 0;
  const count = async (link: Connection, user: string) => {
    for (let part; (part = await link.read());) moved.set(user, moved.get(user)! + part.length);
  };
  return simulation.run(async () => {
    const bbs = await simulation.station("N0BBS");
    bbs.listen((link) => direction === "download" ? pump(link) : count(link, link.remote.call));
    for (let i = 0; i < users; i++) {
      const call = `N${i}USR`;
      const user = await simulation.station(call);
      moved.set(call, 0);
      user.connect("N0BBS")
        .then((link) => direction === "download" ? count(link, call) : pump(link))
        .catch(() => failures++);
      await simulation.sleep(5000);
    }
    await simulation.sleep(HOUR);
    return { shares: [...moved.values()], failures, time: simulation.clock.now() };
  });
}

export const sum = (numbers: number[]) => numbers.reduce((total, each) => total + each);

/** Jain's index: 1 when all shares are equal, and 1/n when one of n has everything. */
export function fairness(shares: number[]) {
  return sum(shares) ** 2 / shares.length / sum(shares.map((share) => share ** 2));
}
