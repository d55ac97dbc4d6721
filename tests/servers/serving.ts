import { type Running, startAx } from "../support/command.ts";
import { Socket } from "../support/socket.ts";
import { modem } from "../support/tnc.ts";

export const HI = "a88aa6a84040e09c60868298986103f04869";

/** The address of a KISS listener that a running `ax serve` has announced. */
export async function kissAddress(serve: Running) {
  const pattern = /kiss: listening on (127\S+)\n/;
  await serve.shows(pattern);
  return pattern.exec(serve.stderr)![1];
}

/** Runs `ax serve` on a modem at whose far end the test sits. */
export async function serveOnModem(flags: string[]) {
  using listener = modem();
  const serve = startAx(["serve", listener.url, "--call", "N0CALL", ...flags]);
  const failed = serve.exited.then(() => Promise.reject(new Error(serve.stderr)));
  const tnc = new Socket(await Promise.race([listener.accept(), failed]));
  return {
    serve,
    tnc,
    async [Symbol.asyncDispose]() {
      await serve[Symbol.asyncDispose]();
      tnc[Symbol.dispose]();
    },
  };
}
