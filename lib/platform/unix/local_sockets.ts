import { dirname } from "node:path";
import type { ByteStream } from "../../base/streams.ts";

/** Listens on a socket that only this user can reach. Its folder is made private too. */
export function listenPrivately(path: string): { accept(): Promise<ByteStream>; close(): void } {
  const folder = dirname(path);
  Deno.mkdirSync(folder, { recursive: true });
  if (Deno.statSync(folder).uid !== Deno.uid()) throw new Error(`${folder} is another user's`);
  Deno.chmodSync(folder, 0o700);
  const listener = Deno.listen({ transport: "unix", path });
  Deno.chmodSync(path, 0o600);
  return listener;
}

/** Connects to a socket, if a process listens there. One that a killed process left is removed. */
export async function connectLocal(path: string): Promise<(ByteStream & Disposable) | undefined> {
  try {
    return await Deno.connect({ transport: "unix", path });
  } catch (error) {
    if (error instanceof Deno.errors.ConnectionRefused) await Deno.remove(path).catch(() => {});
    return undefined;
  }
}
