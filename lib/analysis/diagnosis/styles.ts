/**
 * The look of the occupancy plot and the ladder. They have no styles of their own, so that a strict
 * content security policy allows them. Colours follow the page's `color-scheme`.
 */
export const DIAGRAM_CSS: string = `
:root {
  --ax-ink: light-dark(#1c2430, #e4e9f0);
  --ax-muted: light-dark(#5a6676, #9aa7b8);
  --ax-line: light-dark(#dce1e8, #313b49);
  --ax-data: light-dark(#1c66c9, #6cb0ff);
  --ax-control: light-dark(#15754f, #5bcf9b);
  --ax-warning: light-dark(#b8440b, #ffa05c);
  --ax-mono: ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
.ax-occupancy, .ax-ladder {
  display: block; width: 100%; box-sizing: border-box; overflow: visible;
  font-size: 12px; font-variant-numeric: tabular-nums;
}
.ax-occupancy { padding: 0 4px 0 42px; }
.ax-ladder { padding: 0 6px 0 58px; max-width: 640px; }
.ax-axis, .ax-break, .ax-detail, .ax-text { fill: var(--ax-muted); }
.ax-axis { font-size: 11px; }
.ax-grid { stroke: var(--ax-line); }
.ax-bar { fill: var(--ax-data); }
.ax-crowded { fill: var(--ax-warning); }
.ax-bar:hover { fill: var(--ax-ink); }
.ax-call { fill: var(--ax-ink); font-size: 13px; font-weight: 650; }
.ax-lifeline { stroke: var(--ax-line); stroke-width: 3; stroke-linecap: round; }
.ax-break { font-style: italic; }
.ax-rung { color: var(--ax-muted); fill: currentColor; }
.ax-rung line { stroke: currentColor; stroke-opacity: 0.55; }
.ax-data { color: var(--ax-data); }
.ax-control { color: var(--ax-control); }
.ax-noted { color: var(--ax-warning); }
.ax-data line, .ax-noted line { stroke-width: 1.5; stroke-opacity: 0.8; }
.ax-noted line { stroke-dasharray: 5 3; }
svg.ax-head { overflow: visible; }
.ax-label { font-weight: 600; }
.ax-detail { font-weight: 400; }
.ax-note { font-style: italic; }
.ax-text { font: 11px var(--ax-mono); white-space: pre; }
`;

export const REPORT_CSS: string = `
:root {
  color-scheme: light dark;
  --page: light-dark(#f4f6f9, #11161d);
  --card: light-dark(#ffffff, #1a212b);
  --tint: light-dark(#eef4fd, #1c2b3f);
}
* { box-sizing: border-box; }
body {
  max-width: 1120px; margin: 0 auto; padding: 32px clamp(12px, 3vw, 28px);
  background: var(--page); color: var(--ax-ink);
  font: 15px/1.5 system-ui, -apple-system, "Segoe UI", Roboto, sans-serif;
}
h1 { margin: 0; font-size: 26px; line-height: 1.25; letter-spacing: -0.01em; }
h1, header p, figcaption, summary { overflow-wrap: anywhere; }
h2 { margin: 32px 0 10px; font-size: 18px; }
h3 { margin: 0 0 2px; font-size: 16px; line-height: 1.35; }
p, figure, dl, dd { margin: 0; }
a { color: var(--ax-data); text-decoration: none; }
a:hover { text-decoration: underline; }
code { font: 600 0.92em var(--ax-mono); color: var(--ax-data); }
.muted, dt, th, footer { color: var(--ax-muted); }
.legend, footer { margin-top: 8px; font-size: 13px; }
footer { margin-top: 32px; }
.card { padding: 16px; background: var(--card); border: 1px solid var(--ax-line); border-radius: 10px; }
section > .card + .card { margin-top: 10px; }
.figures { display: grid; grid-template-columns: repeat(4, 1fr); gap: 10px; margin-top: 18px; }
.figures .card { padding: 10px 16px; }
.figures dt { font-size: 13px; }
.figures dd { font-size: 24px; font-weight: 650; line-height: 1.25; }
.trouble, summary em { color: var(--ax-warning); }
.healthy { border-left: 4px solid var(--ax-control); }
.finding {
  display: grid; grid-template-columns: minmax(0, 3fr) minmax(0, 2fr); gap: 12px 32px;
  border-left: 4px solid var(--ax-warning);
}
.finding .legend { margin: 0 0 8px; }
.advice { margin-top: 10px; padding: 8px 12px; border-radius: 6px; background: var(--tint); }
figcaption { margin-bottom: 10px; }
.table { padding: 4px 0; overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 6px 8px; text-align: left; white-space: nowrap; }
th:first-child, td:first-child { padding-left: 16px; }
th:last-child, td:last-child { padding-right: 16px; }
th { font-size: 12px; font-weight: 600; }
td { border-top: 1px solid var(--ax-line); }
.whole { white-space: nowrap; }
.number { text-align: right; }
.meter { width: 64px; height: 6px; margin-left: 8px; vertical-align: middle; fill: var(--ax-line); }
.halves { display: grid; grid-template-columns: minmax(0, 2fr) minmax(0, 1fr); gap: 0 16px; }
details.card { padding: 0; }
summary { padding: 12px 16px; cursor: pointer; }
summary b, summary span { margin-right: 6px; }
summary span, summary em { font-size: 14px; font-style: normal; }
details > div { padding: 4px 16px 16px; }
details .ax-ladder { margin: 0 auto; }
@media (max-width: 760px) {
  body { padding-top: 18px; }
  h1 { font-size: 22px; }
  .figures { grid-template-columns: 1fr 1fr; }
  .finding, .halves { grid-template-columns: minmax(0, 1fr); }
  .finding, figure.card { padding: 12px; }
  details > div { padding: 4px 8px 12px; }
  .meter, .halves [data-label="Direct"] { display: none; }
  table { font-size: 13px; }
  th, td { padding-inline: 5px; }
  .stacked thead { display: none; }
  .stacked tr { display: grid; grid-template-columns: repeat(3, 1fr); gap: 4px 8px; padding: 10px 14px; }
  .stacked tr + tr { border-top: 1px solid var(--ax-line); }
  .stacked tr td { padding: 0; border: 0; text-align: left; white-space: normal; }
  .stacked td::before { content: attr(data-label); display: block; font-size: 11px; color: var(--ax-muted); }
  .stacked td:last-child { grid-column: span 2; }
  .stacked td:nth-child(2) { grid-column: 1 / -1; font-weight: 650; }
  .stacked td:first-child, .stacked td:nth-child(2)::before { display: none; }
}
@media print {
  .finding, figure, tr { break-inside: avoid; }
}
`;
