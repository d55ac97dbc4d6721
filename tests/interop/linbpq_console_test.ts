import { startConsole } from "../cli/console/at_console.ts";
import { linBpqOnCable } from "../support/linbpq.ts";
import { testWith } from "../support/needs.ts";

const NEEDS = { env: ["LINBPQ"], programs: ["socat", "unshare", "ip", "tmux"] };

testWith(NEEDS, "two tabs of the console use LinBPQ's node at once", async () => {
  await using node = await linBpqOnCable();
  await using session = await startConsole([node.port, "--call", "N0AX"]);
  const { terminal } = session;
  await terminal.enter("c N0BPQ-1");
  await terminal.shows(/connected to N0BPQ-1/);
  await terminal.enter("INFO");
  await terminal.shows(/^Line 19 about a node/m);
  await terminal.enter("~c TEST as N0AX-2");
  await terminal.shows(/connected to TEST/);
  await terminal.enter("USERS");
  await terminal.shows(/Uplink 1\(N0AX\)[^]*Uplink 1\(N0AX-2\)/);
  await terminal.enter("BYE");
  await terminal.shows(/TEST hung up/);
  await terminal.press("M-1");
  await terminal.enter("USERS");
  await terminal.shows(/^Line 19 about[^]*^Uplink 1\(N0AX\)/m);
  await terminal.press("F10", "F10");
  await session.restored(0);
});
