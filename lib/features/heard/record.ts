import type { Heard } from "./heard.ts";

/** A heard station as it is written in JSON. */
export function heardRecord({ call, port, first, last, frames, via }: Heard): object {
  const times = { first: new Date(first), last: new Date(last) };
  return { call, port, ...times, frames, via: via.split(",").filter(Boolean) };
}
