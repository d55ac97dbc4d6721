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
export { bridge } from "./features/bridge/bridge.ts";
export { chat } from "./features/chat/chat.ts";
export { discard, echo } from "./features/echo/echo.ts";
export { exec } from "./features/exec/exec.ts";
export { info } from "./features/info/info.ts";
export { mailbox } from "./features/mail/mailbox.ts";
export { node } from "./features/node/node.ts";
