import { type Content, html } from "../../../analysis/diagnosis/markup.ts";
import { Refusal } from "../replies.ts";
import type { Watch } from "../watch.ts";
import { heardView } from "./heard.ts";
import { linksView } from "./links.ts";
import { nodesView } from "./nodes.ts";
import { liveView, portsView } from "./ports.ts";

const VIEWS = new Map<string, (watch: Watch, query: URLSearchParams) => Content>([
  ["/view/live", liveView],
  ["/view/ports", portsView],
  ["/view/heard", heardView],
  ["/view/links", linksView],
  ["/view/nodes", nodesView],
]);

/** One tab of the page, and what its heading shows. Only the page relies on the form of this. */
export function renderView(watch: Watch, { pathname, searchParams }: URL): object {
  const view = VIEWS.get(pathname);
  if (!view) throw new Refusal(404, "there is no such view");
  const { call, alias, ports } = watch.view({ heard: 0 });
  const names = ports.map(({ name }) => name).join(", ");
  return {
    title: call ? [alias, call].filter(Boolean).join(":") : names,
    findings: watch.diagnosis.findings().length,
    markup: html`${view(watch, searchParams)}`,
  };
}
