import { getSystemErrorName } from "node:util";
import { AxError } from "../../base/errors.ts";

const IS_MAC = Deno.build.os === "darwin";

/** Binds functions that Linux and macOS both have. The library stays open for the process's life. */
export function bindPosix<const S extends Deno.ForeignLibraryInterface>(
  symbols: S,
): Deno.DynamicLibrary<S>["symbols"] {
  if (Deno.build.os !== "linux" && !IS_MAC) throw new AxError("this works only on Linux or macOS");
  return Deno.dlopen(IS_MAC ? "/usr/lib/libSystem.B.dylib" : "libc.so.6", symbols).symbols;
}

/** Binds functions that only Linux has, or that are called with Linux's constants. */
export function bindLinux<const S extends Deno.ForeignLibraryInterface>(
  symbols: S,
): Deno.DynamicLibrary<S>["symbols"] {
  if (Deno.build.os !== "linux") throw new AxError("this works only on Linux");
  return bindPosix(symbols);
}

/** Linux's values of these two flags, for `open`, `socket`, `eventfd` and `inotify_init1`. */
export const O_NONBLOCK = 0o4000;
export const O_CLOEXEC = 0o2000000;

const c = bindPosix({
  errnoAt: { name: IS_MAC ? "__error" : "__errno_location", parameters: [], result: "pointer" },
  strerror: { parameters: ["i32"], result: "pointer" },
});
const errno = new Int32Array(Deno.UnsafePointerView.getArrayBuffer(c.errnoAt()!, 4));

/**
 * Gives the result of the call that has just returned. If that is negative, it throws the system's
 * error, with a `code` such as `EAGAIN`. A `nonblocking` call has its `errno` on another thread.
 */
export function checked(result: number | bigint): number {
  const [number] = errno;
  if (result >= 0) return Number(result);
  const message = Deno.UnsafePointerView.getCString(c.strerror(number)!).toLowerCase();
  throw Object.assign(new AxError(message), { code: getSystemErrorName(-number) });
}

export function cString(text: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(`${text}\0`);
}
