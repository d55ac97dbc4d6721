// Sockets that are named by a path, for processes on this machine.
export { connectLocal, listenPrivately } from "./unix/local_sockets.ts";

/** Whether this system has them. */
export const HAS_LOCAL_SOCKETS: boolean = Deno.build.os !== "windows";
