import { ByteQueue } from "../../base/byte_queue.ts";
import { toBytes } from "../../base/bytes.ts";
import { systemClock } from "../../base/clock.ts";
import type { Connection } from "../../ax25/connection/connection.ts";
import { LineReader } from "../../base/line_reader.ts";
import { toCr, unchanged } from "../../base/line_ends.ts";
import { sleep, within } from "../../base/wait.ts";
import { excerpt } from "../../station/apps/plain_text.ts";
import { signalFamily } from "../../platform/processes.ts";

/** How long a program gets to end after its input has, and again after SIGTERM. */
const GRACE = 1000;
const POLL = 100;
/** How much of a program's standard error is logged for one caller. */
const [MAX_LOGGED_LINES, MAX_LOGGED_LENGTH] = [20, 200];

/** Joins a caller to a child, and resolves when one has ended and the other has been dealt with. */
export async function joinChild(
  caller: Connection,
  child: Deno.ChildProcess,
  { raw, log }: { raw: boolean; log: (message: string) => void },
): Promise<void> {
  const over = new AbortController();
  const pipe = (
    from: ReadableStream<Uint8Array>,
    write: (bytes: Uint8Array) => unknown,
  ): Promise<void> =>
    from.pipeTo(new WritableStream({ write: async (bytes) => void await write(bytes) }), over)
      .catch(() => {});
  const translate = raw ? unchanged : toCr();
  // After a hang-up the output is thrown away, so that the program can finish with its input.
  const output = Promise.all([
    pipe(child.stdout, (bytes) => caller.write(translate(bytes)).catch(() => {})),
    pipe(child.stderr, lineLogger(log)),
  ]);
  feed(caller, child.stdin, raw);
  await Promise.race([child.status, caller.closed]);
  await within<unknown>(systemClock, GRACE, Promise.all([child.status, output]), () => {});
  await endFamily(child.pid);
  const { code, signal } = await child.status;
  if (code !== 0 && caller.state === "connected") log(`ended with ${signal ?? `status ${code}`}`);
  await Promise.race([output, caller.closed]);
  over.abort();
}

async function feed(
  caller: Connection,
  stdin: WritableStream<Uint8Array>,
  raw: boolean,
): Promise<void> {
  const writer = stdin.getWriter();
  try {
    if (raw) { for (let bytes; (bytes = await caller.read());) await writer.write(bytes); }
    else for await (const line of caller.lines()) await writer.write(toBytes(`${line}\n`));
  } catch {
    // The link is lost, or the program takes no more input. What still comes must not jam the link.
    while (await caller.read().catch(() => {}));
  }
  await writer.close().catch(() => {});
}

async function endFamily(leader: number): Promise<void> {
  if (!signalFamily(leader, "SIGTERM")) return;
  for (let waited = 0; waited < GRACE; waited += POLL) {
    await sleep(systemClock, POLL);
    if (!signalFamily(leader, 0)) return;
  }
  signalFamily(leader, "SIGKILL");
}

function lineLogger(log: (message: string) => void): (bytes: Uint8Array) => void {
  const [queue, reader] = [new ByteQueue(), new LineReader()];
  let logged = 0;
  return (bytes) => {
    if (logged <= MAX_LOGGED_LINES) queue.push(bytes);
    for (let line; logged <= MAX_LOGGED_LINES && (line = reader.next(queue)) !== undefined;) {
      log(
        logged++ < MAX_LOGGED_LINES ? excerpt(line, MAX_LOGGED_LENGTH) : "the rest is not logged",
      );
    }
  };
}
