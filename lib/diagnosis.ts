/**
 * What goes on on a channel, and what is wrong with its connections: as data, and drawn.
 *
 * @module
 */
export type { RadioFacts } from "./diagnosis/channel.ts";
export { type ConversationEvent, Conversations } from "./diagnosis/conversations.ts";
export { Diagnosis, type DiagnosisOptions } from "./diagnosis/diagnosis.ts";
export { reportHtml, type ReportOptions } from "./diagnosis/report.ts";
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
} from "./diagnosis/views.ts";
