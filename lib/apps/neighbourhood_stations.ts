import type { Station } from "../station/station.ts";

export const INTRODUCTION = "a simulated channel";
export const NEIGHBOURS: Record<string, (station: Station, signal: AbortSignal) => unknown> = {};
