import { type Content, html } from "../../../analysis/diagnosis/markup.ts";
import type { Dashboard } from "../model/dashboard.ts";
import { heardView } from "./heard.ts";
import { linksView } from "./links.ts";
import { nodesView } from "./nodes.ts";
import { liveView, portsView } from "./ports.ts";

const VIEWS = new Map<string, (dashboard: Dashboard, query: URLSearchParams) => Content>([
  ["/view/live", liveView],
  ["/view/ports", portsView],
  ["/view/heard", heardView],
  ["/view/links", linksView],
  ["/view/nodes", nodesView],
]);

/** Renders one tab of the page with its heading, or returns undefined for an unknown path. */
export function renderView(
  dashboard: Dashboard,
  { pathname, searchParams }: URL,
): object | undefined {
  const view = VIEWS.get(pathname);
  if (!view) return undefined;
  const { call, alias, ports } = dashboard.view({ heard: 0 });
  const names = ports.map(({ name }) => name).join(", ");
  return {
    title: call ? [alias, call].filter(Boolean).join(":") : names,
    findings: dashboard.diagnosis.findings().length,
    markup: html`${view(dashboard, searchParams)}`,
  };
}
