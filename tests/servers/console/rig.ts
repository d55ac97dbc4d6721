import { type Interface, Station } from "@ax25/ax";
import { Inbox } from "../../../lib/base/inbox.ts";
import { listenForConsoles } from "../../../lib/servers/console/listener.ts";
import { EventFeed } from "../../../lib/servers/console/event_feed.ts";
import { findStations } from "../../../lib/servers/console/find_stations.ts";
import { LocalControls } from "../../../lib/servers/console/local_controls.ts";
import { tempFolder } from "../../support/temp.ts";

/** A port that hears one stream and sends on another. */
function wire(from: Inbox<Uint8Array>, to: Inbox<Uint8Array>) {
  const iface: Interface = {
    receive: () => from,
    send: (frame) => Promise.resolve(void to.push(frame)),
    close: () => Promise.resolve(from.end()),
  };
  return { interface: iface, bitrate: 100_000_000 };
}

/** The station N0CALL, open to consoles, and N0BBS at the other end of its wire. */
export async function startRig() {
  await using stack = new AsyncDisposableStack();
  const folder = stack.use(tempFolder());
  const [up, down] = [new Inbox<Uint8Array>(1000), new Inbox<Uint8Array>(1000)];
  const events = new EventFeed();
  const open = async (call: string, radio: ReturnType<typeof wire>, onEvent: EventFeed["add"]) =>
    stack.use(await Station.open({ call, ports: { radio }, onEvent }));
  const peer = await open("N0BBS", wire(down, up), () => {});
  const station = await open("N0CALL", wire(up, down), (event) => events.add(event));
  const warnings: string[] = [];
  const door = stack.use(
    listenForConsoles(station, events, [folder.path], (line) => warnings.push(line))!,
  );
  const kept = stack.move();
  return {
    ...{ folder, station, peer, events, door, warnings },
    local: new LocalControls(station, events),
    attach: async () => kept.use((await findStations([folder.path]))[0].controls!),
    [Symbol.asyncDispose]: () => kept.disposeAsync(),
  };
}
