import { messageOf, UsageError } from "../../base/errors.ts";
import { wordsOf } from "../../base/schema.ts";
import { MAX_LISTENERS } from "../../servers/schema.ts";
import type { Access } from "./access.ts";
import { type Block, Setting } from "./directive.ts";
import { type Draft, plain, sourcesOf } from "./draft.ts";
import { isLocalTcpPort, isServer, openTo, required } from "./interfaces.ts";
import type { ImportedPort } from "./ports.ts";
import { addReason, markImplied } from "./rules.ts";
import { SERVICES } from "./table.ts";
import * as read from "./values.ts";
import type { XRouterFile } from "./xrouter_file.ts";

const FIRST_FREE_PORT = 1024;

/** INTERFACE protocols that serve a program or terminal. They become listeners, not ports. */
const EMULATIONS = new Map(Object.entries<{ server: string; settings?: Draft }>({
  TNC2: { server: "tnc2" },
  DEDHOST: { server: "wa8ded" },
  ASCII: { server: "telnet", settings: { login: "never" } },
}));

/** XRouter opens its services unless told not to. Only those that the file names are opened here. */
export function importListeners(
  file: XRouterFile,
  ports: readonly ImportedPort[],
  access: Access,
): Draft {
  const listen: Record<string, Setting[]> = {};
  const urls = ports.map(({ entry }) => entry.value.url.value);
  for (const [keyword, { server, ...own }] of Object.entries(SERVICES)) {
    const number = hostPortOf(keyword, file);
    if (!number) continue;
    const rules = accessFor(server, access);
    if (urls.some((url) => isLocalTcpPort(url, number.value))) {
      addReason(number, "a port's modem is on this TCP port");
    } else if (!rules) {
      addReason(number, "ACCESS.SYS and USERPASS.SYS let nobody in on terms that this server has");
    } else {
      const isOpen = rules.allow !== undefined && access.isKnown && file.hasIp;
      const remarks = [
        server === "http" ? "It is ax's dashboard, which only reads: see docs/dashboard.md." : "",
        isOpen ? "" : "For this machine only; docs/servers.md says how to let others in.",
        number.value < FIRST_FREE_PORT ? "So low a port needs CAP_NET_BIND_SERVICE." : "",
      ];
      const address = `${isOpen ? "0.0.0.0" : "127.0.0.1"}:${number.value}`;
      const entry = new Setting(
        { address, ...own, ...rules },
        number.from,
        remarks.filter(Boolean).join(" "),
      );
      (listen[server] ??= []).push(entry);
    }
  }
  for (const iface of file.blocks.filter(({ kind }) => kind === "INTERFACE")) {
    const emulation = EMULATIONS.get(iface.get("PROTOCOL")?.value.toUpperCase() ?? "");
    if (!emulation || file.numbered("INTERFACE", iface.number) !== iface) continue;
    const others = listen[emulation.server] ?? [];
    try {
      if (others.length === MAX_LISTENERS) throw new UsageError("ax has no room for more of these");
      const entry: Draft = {
        ...placeOf(iface, file),
        ...emulation.settings,
        ...hostCall(iface, file, emulation),
      };
      if (urls.includes(`${plain(entry.address)}`)) throw new UsageError("a port has this device");
      const named = ["TYPE", "PROTOCOL", "ID"].map((keyword) => iface.read(keyword, String));
      listen[emulation.server] = [...others, new Setting(entry, [iface.head, ...sourcesOf(named)])];
      iface.reason = undefined;
    } catch (error) {
      iface.reason = messageOf(error);
    }
  }
  return listen;
}

function accessFor(server: string, access: Access): Draft | undefined {
  if (server === "telnet") return access.telnet();
  // XRouter is not known to apply ACCESS.SYS to RHP, and the dashboard would need a token.
  return server === "rhp" || server === "http" ? {} : access.withoutRules(server === "agw");
}

/**
 * Of two port numbers, the second is the host's. A single one belongs to XRouter's own IP stack if
 * it has an EXTERNAL interface, and otherwise to the host.
 */
function hostPortOf(keyword: string, file: XRouterFile): Setting<number> | undefined {
  const numbers = file.global.read(keyword, (text) => wordsOf(text).map(read.between(0, 0xffff)));
  if (!numbers?.value.some(Boolean)) return markImplied(numbers);
  const isOnLan = file.blocks.some((block) =>
    block.kind === "INTERFACE" && block.get("TYPE")?.value.toUpperCase() === "EXTERNAL"
  );
  const host = numbers.value[1] ?? (isOnLan ? 0 : numbers.value[0]);
  if (host > 0) return numbers.as(host);
  return addReason(
    numbers,
    "it was only on XRouter's own IP address; a second number opens the host's",
  );
}

function placeOf(iface: Block, file: XRouterFile): Draft {
  const type = iface.get("TYPE")?.value.toUpperCase();
  if (type === "ASYNC") {
    const flow = iface.read("FLOW", read.number);
    if (flow?.value) addReason(flow, "a listener's serial line has no flow control");
    else markImplied(flow);
    return { address: required(iface, "COM", read.device), baud: iface.read("SPEED", read.number) };
  }
  if (type !== "TCP" || !isServer(iface)) {
    throw new UsageError("ax offers this only on a serial line, or as a TCP server");
  }
  const number = required(iface, "INTNUM", read.portNumber);
  const { host, allow } = openTo(file);
  return { address: number.as(`${host}:${number.value}`), allow };
}

/** The callsign of the application that uses a host-mode interface. */
function hostCall(iface: Block, file: XRouterFile, { server }: { server: string }): Draft {
  const number = server === "wa8ded" ? iface.read("APPLNUM", read.number) : undefined;
  const application = file.numbered("APPL", number?.value);
  const call = application?.read("APPLCALL", read.call);
  if (!application || !call) {
    return { call: addReason(number, "no such APPL block has an APPLCALL") };
  }
  return { call: new Setting(call.value, [application.head, ...sourcesOf(number, call)]) };
}
