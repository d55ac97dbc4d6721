import { type Access, ACCESS_SETTINGS } from "../../net/listening/settings.ts";
import { BYTE_STREAM, FRAMING_SETTINGS } from "../common/framing_settings.ts";
import type { PortKind } from "../common/kind.ts";
import { TNC_SETTINGS, type TncSettings } from "../framed/tnc_settings.ts";

/** KISS over TCP, to a modem or a serial server. */
export const tcp: PortKind<TncSettings> = {
  schemes: ["tcp"],
  settings: { ...FRAMING_SETTINGS, ...TNC_SETTINGS },
  ...BYTE_STREAM,
  isSharedByDefault: true,
  async load() {
    const { tcpTransport } = await import("../../net/tcp.ts");
    const { LineInterface } = await import("../framed/line_interface.ts");
    return { createInterface: (url, settings) => new LineInterface(tcpTransport(url), settings) };
  },
};

/** KISS over TCP as a server, whose clients all get each frame. */
export const tcpListen: PortKind<Access> = {
  schemes: ["tcp-listen"],
  settings: { ...FRAMING_SETTINGS, ...ACCESS_SETTINGS },
  ...BYTE_STREAM,
  load: () => import("./server.ts"),
};
