/**
 * The apps that come with ax.
 *
 * ```ts
 * import { Station } from "@ax25/ax";
 * import { echo, info } from "@ax25/ax/apps";
 *
 * const station = await Station.open({ call: "N0CALL", ports: { vhf: "/dev/ttyUSB0" } });
 * station.addApp(info, { settings: { text: "Echo is on N0CALL-7." } });
 * station.addApp(echo, { ssid: 7 });
 * ```
 *
 * @module
 */
export { bridge } from "./apps/bridge.ts";
export { chat } from "./apps/chat.ts";
export { discard, echo } from "./apps/echo.ts";
export { exec } from "./apps/exec.ts";
export { info } from "./apps/info.ts";
export { mailbox } from "./apps/mailbox.ts";
export { node } from "./apps/node/node.ts";
