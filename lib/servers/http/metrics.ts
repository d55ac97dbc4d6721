import { RULES } from "../../analysis/diagnosis/rules.ts";
import type { PortView } from "../common/station_view.ts";
import { type Dashboard, recentOccupancy } from "./model/dashboard.ts";

type Sample = readonly [value: number, labels?: Readonly<Record<string, string>>];

/** Prometheus's text format. No label comes from received frames, so the series are bounded. */
export function metricsText(dashboard: Dashboard): string {
  const { ports, links, netrom } = dashboard.view({ heard: 0 });
  const findings = Map.groupBy(dashboard.diagnosis.findings(), ({ kind }) => kind);
  const byPort = (samples: (port: PortView) => Sample[]): Sample[] =>
    ports.flatMap((port) =>
      samples(port).map(([value, labels]): Sample => [value, { port: port.name, ...labels }])
    );
  const bothWays = (key: "frames" | "bytes"): Sample[] =>
    byPort(({ received, sent }) => [[received[key], { dir: "rx" }], [sent[key], { dir: "tx" }]]);
  const each = (label: string, counts: object = {}): Sample[] =>
    Object.entries(counts).map(([name, count]) => [count, { [label]: name }]);
  const count = (rows: readonly unknown[] | undefined): Sample[] => rows ? [[rows.length]] : [];

  // deno-fmt-ignore
  const families: [name: string, help: string, samples: Sample[]][] = [
    ["ax_port_up", "Whether the port works.", byPort(({ state }) => [[Number(state === "up")]])],
    ["ax_port_frames_total", "Frames heard and sent.", bothWays("frames")],
    ["ax_port_bytes_total", "Bytes of those frames.", bothWays("bytes")],
    ["ax_port_bad_frames_total", "Frames that could not be read.", byPort(({ bad }) => [[bad]])],
    ["ax_port_dropped_frames_total", "Frames that the interface dropped.",
      byPort(({ dropped }) => each("cause", dropped))],
    ["ax_port_backlog_seconds", "Airtime of the frames that wait to be sent.",
      byPort(({ backlog }) => [[backlog / 1000]])],
    ["ax_channel_busy_ratio", "Share of the last minute in which the channel was in use.",
      dashboard.occupancy().map((channel) => [+recentOccupancy(channel).toFixed(4), { port: channel.port }])],
    ["ax_links", "The station's own links.",
      byPort(({ name }) => count(links.filter(({ port }) => port === name)))],
    ["ax_findings", "Faults found in the connections that are remembered.",
      [...RULES.keys()].map((kind) => [findings.get(kind)?.length ?? 0, { kind }])],
    ["ax_node_sessions", "Users of the node.", [[dashboard.nodeUsers]]],
    ["ax_netrom_nodes", "Known NET/ROM nodes.", count(netrom?.nodes)],
    ["ax_netrom_neighbours", "NET/ROM neighbours.", count(netrom?.neighbours)],
    ["ax_netrom_circuits", "NET/ROM circuits.", count(netrom?.circuits)],
    ["ax_netrom_packets_total", "NET/ROM packets.", each("fate", netrom?.stats)],
    ["process_resident_memory_bytes", "Memory in use.", [[Deno.memoryUsage().rss]]],
    ["process_start_time_seconds", "When ax started.", [[Math.round(performance.timeOrigin / 1000)]]],
  ];
  return families.filter(([, , samples]) => samples.length > 0).map(([name, help, samples]) =>
    `# HELP ${name} ${help}\n# TYPE ${name} ${name.endsWith("_total") ? "counter" : "gauge"}\n` +
    samples.map((sample) => lineOf(name, sample)).join("")
  ).join("");
}

function lineOf(name: string, [value, labels = {}]: Sample): string {
  const pairs = Object.entries(labels).map(([label, text]) =>
    `${label}="${text.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`
  );
  return `${name}${pairs.length > 0 ? `{${pairs}}` : ""} ${value}\n`;
}
