// ax is at both ends, and a program from Linux's AX.25 packages translates between them.
import { existsSync } from "node:fs";
import { Running } from "../support/command.ts";
import { conforms } from "../support/conformance.ts";
import { tempFolder } from "../support/temp.ts";
import { until } from "../support/until.ts";

/** A window that these programs' small buffers can take. */
const SETTINGS = "bitrate=1000000&t1=500ms&window=4";
const LINE = `baud=1000000&${SETTINGS}`;

/** A serial cable, as the paths of its two ends. */
async function cable(stack: AsyncDisposableStack) {
  const folder = stack.use(tempFolder());
  const ends = [folder.file("ours"), folder.file("theirs")];
  stack.use(new Running("socat", ends.map((path) => `pty,rawer,link=${path}`)));
  await until(() => ends.every(existsSync));
  return ends;
}

for (
  const [name, socket, route, url] of [
    ["AXUDP", "udp 10093", "127.0.0.1 udp 10094", "axudp://127.0.0.1:10093?local=10094"],
    ["AXIP", "ip", "127.0.0.2", "axip://127.0.0.1?local=127.0.0.2"],
  ]
) {
  conforms({
    name: `${name} and ax25ipd`,
    needs: { programs: ["ax25ipd", "socat"] },
    privileged: true,
    async ends(stack) {
      const [ours, theirs] = await cable(stack);
      const lines = [`socket ${socket}`, "mode tnc", `device ${theirs}`, "speed 9600"];
      const config = [...lines, "loglevel 1", `route N0AAA-0 ${route} d\n`].join("\n");
      const file = stack.use(tempFolder()).file("ax25ipd.conf", config);
      stack.use(new Running("ax25ipd", ["--nofork", "--configfile", file]));
      return [`${url}&${SETTINGS}`, `${ours}?${LINE}`];
    },
  });
}

const TRANSLATORS: [string, string, (dialect: string, plain: string) => string[]][] = [
  ["checksum=bpq", "mkiss", (dialect, plain) => ["-c", dialect, plain]],
  ["checksum=flexnet", "mkiss", (dialect, plain) => ["-f", dialect, plain]],
  ["framing=nrs", "nrsdrv", (dialect, plain) => [plain, dialect]],
];

for (const [query, program, args] of TRANSLATORS) {
  conforms({
    name: `a line with ${query} and ${program}`,
    needs: { programs: [program, "socat"] },
    privileged: true,
    async ends(stack) {
      const [[near, dialect], [far, plain]] = [await cable(stack), await cable(stack)];
      // It goes into the background and leaves lock files, so it gets namespaces that end with it.
      const script = 'mount -t tmpfs none /run/lock && "$@"; exec cat';
      const alone = ["--mount", "--pid", "--fork", "--kill-child", "sh", "-c", script, "sh"];
      stack.use(new Running("unshare", [...alone, program, ...args(dialect, plain)]));
      return [`${near}?${LINE}&${query}`, `${far}?${LINE}`];
    },
  });
}
