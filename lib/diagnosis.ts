/**
 * What goes on on a channel, and what is wrong with its connections: as data, and drawn.
 *
 * @module
 */
export type { RadioFacts } from "./analysis/diagnosis/channel.ts";
export { type ConversationEvent, Conversations } from "./analysis/diagnosis/conversations.ts";
export { Diagnosis, type DiagnosisOptions } from "./analysis/diagnosis/diagnosis.ts";
export { reportHtml, type ReportOptions } from "./analysis/diagnosis/report.ts";
export type {
  ConnectionState,
  ConnectionSummary,
  Finding,
  FindingKind,
  Ladder,
  Occupancy,
  Rung,
  StationSummary,
  Summary,
  Totals,
  Traffic,
} from "./analysis/diagnosis/views.ts";
