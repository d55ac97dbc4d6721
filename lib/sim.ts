/**
 * A radio channel without radios, for testing apps and scripts.
 *
 * ```ts
 * import { Station } from "@ax25/ax";
 * import { SimulatedChannel, VirtualClock } from "@ax25/ax/sim";
 *
 * const clock = new VirtualClock();
 * const channel = new SimulatedChannel({ clock, loss: 0.2, seed: 7 });
 * await clock.run(async () => {
 *   await using bbs = await Station.open({ call: "N0BBS", clock, ports: { vhf: channel.port() } });
 *   await using user = await Station.open({ call: "N0CALL", clock, ports: { vhf: channel.port() } });
 *   bbs.listen((caller) => caller.writeLine("Welcome"));
 *   await using link = await user.connect("N0BBS");
 *   console.log(await link.readLine());
 * });
 * ```
 *
 * @module
 */

export { VirtualClock } from "./base/virtual_clock.ts";
export { SimulatedChannel, type SimulatedChannelOptions } from "./ports/sim/channel.ts";
