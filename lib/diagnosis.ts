/**
 * What goes on on a channel, and what is wrong with its connections: as data, and drawn.
 *
 * @module
 */
export type { RadioFacts } from "./diagnosis/channel.ts";
export { type ConversationEvent, Conversations } from "./diagnosis/conversations.ts";
export { Diagnosis, type DiagnosisOptions } from "./diagnosis/diagnosis.ts";
export { ladderSvg } from "./diagnosis/ladder_svg.ts";
export { type Content, html, type Markup } from "./diagnosis/markup.ts";
export { occupancySvg } from "./diagnosis/occupancy_svg.ts";
export { reportHtml, type ReportOptions } from "./diagnosis/report.ts";
export { DIAGRAM_CSS } from "./diagnosis/styles.ts";
export type * from "./diagnosis/views.ts";
