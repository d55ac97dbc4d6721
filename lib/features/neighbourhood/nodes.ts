import { sleep } from "../../base/wait.ts";
import { SimulatedChannel } from "../../ports/sim/channel.ts";
import { Station } from "../../station/station.ts";
import { chat } from "../chat/chat.ts";
import { node } from "../node/node.ts";
import { netRomLayer } from "../netrom/starter.ts";

const QUALITY = 200;

/** Makes a station the node TOWN, and links it to the node DALE, which is out of the user's range. */
export async function runNodes(town: Station, signal: AbortSignal): Promise<void> {
  const { clock } = town;
  const backbone = new SimulatedChannel({ clock, bitrate: 56_000, txdelay: "50ms" });
  // Each has a wait of its own, as on the neighbourhood's channel.
  const [down, up] = ["10ms", "60ms"].map((slottime) =>
    backbone.port({ description: "The backbone", quality: QUALITY, persist: 255, slottime })
  );
  const ports = { link: down };
  const dale = await Station.openWith({
    call: "N0DALE",
    alias: "DALE",
    clock,
    ports,
    onEvent: () => {},
  }, { network: netRomLayer });
  signal.addEventListener("abort", async () => {
    for (const radio of [down, up]) await radio.interface.close?.();
    await sleep(clock, 0);
    await dale.close().catch(() => {});
  });
  dale.addApp(node, { settings: { info: "DALE is reached only through the network. Try: CHAT" } });
  dale.addApp(chat, { alias: "DALCHT", quality: QUALITY });

  await town.configure({ alias: "TOWN" });
  await town.addPort("link", up);
  town.addApp(node, {
    settings: { info: "TOWN is a simulated node. Try: N, C DALE or C 1 N0BBS" },
  });
  await town.ports.get("radio")?.configure({
    description: "The neighbourhood",
    greeting: "Welcome to TOWN. Type ? for the commands, or I for some to try.",
    quality: 150,
  });

  // A user may be quicker than the first broadcasts.
  town.netrom?.addRoute({ call: "N0DALE", alias: "DALE", port: "link" });
  town.netrom?.addRoute({ call: "N0DALE-1", alias: "DALCHT", port: "link", neighbour: "N0DALE" });
  dale.netrom?.addRoute({ call: "N0NODE", alias: "TOWN", port: "link" });
}
